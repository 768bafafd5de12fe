# What the library's files are called on `target`, and what they link to. The upper-case names fill in packaging/*.in.

# It changes only if the C interface breaks.
set(abi_version 0)

# `built_shared` is cargo's name for the shared library, and SHARED_FILE the installed one.
# Empty values hide any variable of the same name in the project above.
foreach(name built_shared shared_flags SHARED_FILE IMPORT_FILE SONAME)
  set(${name} "")
endforeach()
set(STATIC_FILE libdhc.a)

if(target MATCHES "-msvc$")
  set(STATIC_FILE dhc.lib)
  set(SYSTEM_LIBS "kernel32.lib ntdll.lib userenv.lib ws2_32.lib dbghelp.lib")
  set(import_name dhc.dll.lib)
elseif(target MATCHES "-windows-")
  set(SYSTEM_LIBS "-lkernel32 -lntdll -luserenv -lws2_32 -ldbghelp")
  if(target MATCHES "-gnullvm$")
    string(APPEND SYSTEM_LIBS " -lunwind")
  endif()
  set(import_name libdhc.dll.a)
elseif(target MATCHES "-apple-" OR NOT "std" IN_LIST features)
  set(SYSTEM_LIBS "-lm")
elseif(target MATCHES "-android")
  # Android has no libpthread: threads are in its libc.
  set(SYSTEM_LIBS "-lm -ldl -llog -lunwind")
else()
  set(SYSTEM_LIBS "-lm -lpthread -ldl")
endif()

# There is no shared library without std, or with musl, which Rust links statically.
if(NOT "std" IN_LIST features OR target MATCHES "-musl")
  return()
elseif(target MATCHES "-windows-")
  set(built_shared dhc.dll)
  set(SHARED_FILE dhc.dll)
  set(IMPORT_FILE ${import_name})
elseif(target MATCHES "-apple-")
  set(built_shared libdhc.dylib)
  set(SHARED_FILE libdhc.${VERSION}.dylib)
  set(SONAME libdhc.${abi_version}.dylib)
  set(shared_flags -Clink-arg=-Wl,-install_name,@rpath/${SONAME})
else()
  set(built_shared libdhc.so)
  set(SHARED_FILE libdhc.so.${VERSION})
  set(SONAME libdhc.so.${abi_version})
  set(shared_flags -Clink-arg=-Wl,-soname,${SONAME})
endif()

# Cargo would link with the host's compiler.
if(CMAKE_CROSSCOMPILING AND MSVC)
  list(APPEND shared_flags "-Clinker=${CMAKE_LINKER}")
elseif(CMAKE_CROSSCOMPILING)
  list(APPEND shared_flags "-Clinker=${CMAKE_C_COMPILER}")
  if(CMAKE_SYSROOT)
    list(APPEND shared_flags "-Clink-arg=--sysroot=${CMAKE_SYSROOT}")
  endif()
  if(CMAKE_C_COMPILER_TARGET AND CMAKE_C_COMPILER_ID MATCHES "Clang")
    list(APPEND shared_flags "-Clink-arg=--target=${CMAKE_C_COMPILER_TARGET}")
  endif()
endif()
