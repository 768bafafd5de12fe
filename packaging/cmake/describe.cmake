# Writes the pkg-config file and the CMake package. It runs for the build folder, and again during an install.

# Each folder is absolute, or lies below `prefix`. The files go to `output`, as they are to lie in `libdir`.
function(dhc_describe templates output prefix libdir includedir shared_dir)
  foreach(name libdir includedir shared_dir)
    string(TOUPPER ${name} filled)
    if(IS_ABSOLUTE "${${name}}")
      set(${filled} "${${name}}")
      set(PC_${filled} "${${name}}")
    else()
      set(${filled} "${prefix}/${${name}}")
      set(PC_${filled} "\${prefix}/${${name}}")
    endif()
  endforeach()

  set(PC_PREFIX "${prefix}")
  if(NOT IS_ABSOLUTE "${libdir}")
    file(RELATIVE_PATH up_to_prefix "${LIBDIR}/pkgconfig" "${prefix}/")
    string(REGEX REPLACE "/$" "" PC_PREFIX "\${pcfiledir}/${up_to_prefix}")
  endif()
  foreach(name PC_PREFIX PC_LIBDIR PC_INCLUDEDIR)
    string(REPLACE " " "\\ " ${name} "${${name}}")
  endforeach()
  # Without a shared library, every link is a static one.
  set(PC_LIBS "")
  if(NOT SHARED_FILE)
    set(PC_LIBS "${SYSTEM_LIBS}")
  endif()

  configure_file("${templates}/dhc.pc.in" "${output}/pkgconfig/dhc.pc" @ONLY)
  foreach(name dhcConfig.cmake dhcConfigVersion.cmake)
    configure_file("${templates}/${name}.in" "${output}/cmake/dhc/${name}" @ONLY)
  endforeach()
endfunction()
