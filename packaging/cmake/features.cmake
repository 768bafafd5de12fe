# Gives each optional Cargo feature an option, such as DHC_FEATURE_PAPER. Cargo.toml is the one list of them.

# The features that `group` turns on. A group within it, named all-something, counts as its members.
function(dhc_features_of group result)
  file(READ "${PROJECT_SOURCE_DIR}/Cargo.toml" manifest)
  string(REGEX MATCH "\n${group} = \\[([^]]*)\\]" definition "${manifest}")
  string(REGEX MATCHALL "[a-z0-9_-]+" names "${CMAKE_MATCH_1}")
  set(found "")
  foreach(name IN LISTS names)
    if(name MATCHES "^all-")
      dhc_features_of(${name} name)
    endif()
    list(APPEND found ${name})
  endforeach()
  set(${result} ${found} PARENT_SCOPE)
endfunction()

# Every option starts on, except on bare metal, where each feature costs flash.
function(dhc_choose_features is_bare_metal result)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Cargo.toml)
  dhc_features_of(default optional)
  set(starts_on ON)
  if(is_bare_metal)
    set(starts_on OFF)
  endif()

  set(chosen capi)
  # `std` turns `pool` on, so `default` does not list it.
  foreach(feature IN LISTS optional ITEMS pool)
    string(MAKE_C_IDENTIFIER "DHC_FEATURE_${feature}" option_name)
    string(TOUPPER ${option_name} option_name)
    option(${option_name} "Build dhc with the Cargo feature ${feature}" ${starts_on})
    if(${option_name})
      list(APPEND chosen ${feature})
    endif()
  endforeach()

  if(NOT "std" IN_LIST chosen)
    list(APPEND chosen panic-handler)
  elseif(is_bare_metal)
    message(FATAL_ERROR "DHC_FEATURE_STD needs an operating system. Turn it off for a bare-metal target.")
  endif()
  set(${result} ${chosen} PARENT_SCOPE)
endfunction()
