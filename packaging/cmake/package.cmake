# Lays out `package` in the build folder as an installed tree that can move. build.cmake adds the libraries.

# Links are resolved, as dhcConfig.cmake resolves them and Ninja matches files by name.
get_filename_component(package "${PROJECT_BINARY_DIR}" REALPATH)
string(APPEND package /package)

set(library_folder lib)
if(CMAKE_INSTALL_LIBDIR AND NOT IS_ABSOLUTE "${CMAKE_INSTALL_LIBDIR}")
  set(library_folder "${CMAKE_INSTALL_LIBDIR}")
endif()
set(LIBDIR "${package}/${library_folder}")
set(INCLUDEDIR "${package}/include")
set(SHARED_DIR "${LIBDIR}")
if(IMPORT_FILE)
  set(SHARED_DIR "${package}/bin")
endif()

file(RELATIVE_PATH up_to_prefix "${LIBDIR}/pkgconfig" "${package}")
string(REGEX REPLACE "/$" "" PC_PREFIX "\${pcfiledir}/${up_to_prefix}")
set(PC_LIBDIR "\${prefix}/${library_folder}")
set(PC_INCLUDEDIR "\${prefix}/include")
# Without a shared library, every link is a static one.
set(PC_LIBS "")
if(NOT SHARED_FILE)
  set(PC_LIBS "${SYSTEM_LIBS}")
endif()

configure_file(packaging/dhc.pc.in "${LIBDIR}/pkgconfig/dhc.pc" @ONLY)
foreach(name dhcConfig.cmake dhcConfigVersion.cmake)
  configure_file(packaging/${name}.in "${LIBDIR}/cmake/dhc/${name}" @ONLY)
endforeach()

file(GLOB headers include/*.h include/*.hpp)
foreach(header IN LISTS headers)
  get_filename_component(name "${header}" NAME)
  configure_file("${header}" "${INCLUDEDIR}/${name}" COPYONLY)
endforeach()
file(GLOB licences LICENSE-*)
file(COPY ${licences} DESTINATION "${package}/share/doc/dhc")
file(MAKE_DIRECTORY "${SHARED_DIR}")
