# LTO leaves a few symbols of std global in the static library, where they would clash with a second Rust library's.

# The result is the commands that make them weak in `library`, or on Windows rename them.
function(dhc_steps_to_hide_std target library result)
  set(${result} "" PARENT_SCOPE)
  set(packaging "${PROJECT_SOURCE_DIR}/packaging")
  if(target MATCHES "-windows-")
    # Windows starts only a program with this ending, and no other host minds it.
    set(renamer "${PROJECT_BINARY_DIR}/rename_std.exe")
    set(${result}
      COMMAND "${DHC_RUSTC}" --edition 2021 -O "${packaging}/rename_std.rs" -o "${renamer}"
      COMMAND "${renamer}" "${library}" PARENT_SCOPE)
    return()
  endif()

  set(objcopy "${CMAKE_OBJCOPY}")
  set(launcher "")
  if(target MATCHES "-apple-")
    # Xcode has no objcopy. Rust's finds its LLVM only if told where.
    dhc_ask_rustc(sysroot --print sysroot)
    dhc_ask_host(host)
    find_program(DHC_RUST_OBJCOPY rust-objcopy PATHS "${sysroot}/lib/rustlib/${host}/bin" NO_DEFAULT_PATH
      NO_CMAKE_FIND_ROOT_PATH DOC "An objcopy that can weaken symbols in Mach-O")
    set(objcopy "${DHC_RUST_OBJCOPY}")
    set(launcher "${CMAKE_COMMAND}" -E env "LD_LIBRARY_PATH=${sysroot}/lib" "DYLD_LIBRARY_PATH=${sysroot}/lib")
  endif()
  if(objcopy)
    set(${result}
      COMMAND ${launcher} "${objcopy}" --wildcard "--weaken-symbols=${packaging}/weak-symbols.txt" "${library}" PARENT_SCOPE)
  else()
    message(STATUS "dhc found no objcopy, so its static library cannot share a program with another Rust library")
  endif()
endfunction()
