# Lays out `package` in the build folder as an installed tree that can move. build.cmake adds the libraries.

# Links are resolved, as dhcConfig.cmake resolves them and Ninja matches files by name.
get_filename_component(package "${PROJECT_BINARY_DIR}" REALPATH)
string(APPEND package /package)

set(shared_folder lib)
if(IMPORT_FILE)
  set(shared_folder bin)
endif()
set(LIBDIR "${package}/lib")
set(SHARED_DIR "${package}/${shared_folder}")
file(MAKE_DIRECTORY "${SHARED_DIR}")
dhc_describe("${PROJECT_SOURCE_DIR}/packaging" "${LIBDIR}" "${package}" lib include ${shared_folder})

file(GLOB headers include/*.h include/*.hpp)
foreach(header IN LISTS headers)
  get_filename_component(name "${header}" NAME)
  configure_file("${header}" "${package}/include/${name}" COPYONLY)
endforeach()
set(features_header "${package}/include/dhc_features.h")
dhc_write_features_header("${features_header}" "${features}")
list(APPEND headers "${features_header}")
