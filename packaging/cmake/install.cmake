# Installs the library in the folders that the CMAKE_INSTALL_ variables name. Each may be absolute.

# GNUInstallDirs is not included, as its defaults would move lib to lib64 on some systems.
function(dhc_install_folder result name default)
  if(CMAKE_INSTALL_${name})
    set(default "${CMAKE_INSTALL_${name}}")
  endif()
  set(${result} "${default}" PARENT_SCOPE)
endfunction()

dhc_install_folder(libdir LIBDIR lib)
dhc_install_folder(includedir INCLUDEDIR include)
dhc_install_folder(docdir DATAROOTDIR share)
string(APPEND docdir /doc/dhc)
# In a project above, DOCDIR holds that project's own licences.
if(is_top_level)
  dhc_install_folder(docdir DOCDIR "${docdir}")
endif()
set(shared_dir "${libdir}")
if(IMPORT_FILE)
  dhc_install_folder(shared_dir BINDIR bin)
endif()

install(FILES ${headers} DESTINATION "${includedir}")
file(GLOB licences LICENSE-*)
install(FILES ${licences} DESTINATION "${docdir}")
foreach(name IN ITEMS ${STATIC_FILE} ${IMPORT_FILE})
  install(FILES "${LIBDIR}/${name}" DESTINATION "${libdir}")
endforeach()
if(SHARED_FILE)
  install(PROGRAMS "${SHARED_DIR}/${SHARED_FILE}" DESTINATION "${shared_dir}")
endif()
if(SONAME)
  install(FILES "${LIBDIR}/${SONAME}" "${LIBDIR}/${built_shared}" DESTINATION "${libdir}")
endif()

# The way from one folder to another can depend on the prefix, which `cmake --install --prefix` gives only then.
# The folders are made now, so that an install as root leaves none of its own in the build.
set(described "${PROJECT_BINARY_DIR}/installed")
file(MAKE_DIRECTORY "${described}/pkgconfig" "${described}/cmake/dhc")
set(settings "")
foreach(name VERSION POINTER_BITS STATIC_FILE SHARED_FILE IMPORT_FILE SONAME SYSTEM_LIBS)
  string(APPEND settings "set(${name} [[${${name}}]])\n")
endforeach()
install(CODE "
  function(dhc_describe_install)
    include([[${CMAKE_CURRENT_LIST_DIR}/describe.cmake]])
    ${settings}
    get_filename_component(prefix \"\${CMAKE_INSTALL_PREFIX}/\" ABSOLUTE)
    string(REGEX REPLACE /$ \"\" prefix \"\${prefix}\")
    dhc_describe([[${PROJECT_SOURCE_DIR}/packaging]] [[${described}]] \"\${prefix}\"
      [[${libdir}]] [[${includedir}]] [[${shared_dir}]])
  endfunction()
  dhc_describe_install()")
install(FILES "${described}/pkgconfig/dhc.pc" DESTINATION "${libdir}/pkgconfig")
install(FILES "${described}/cmake/dhc/dhcConfig.cmake" "${described}/cmake/dhc/dhcConfigVersion.cmake"
  DESTINATION "${libdir}/cmake/dhc")
