# MSVC's ABI from Linux. CC is the clang-cl of make-sdk, and LIB and INCLUDE name its folders.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
find_program(CMAKE_LINKER lld-link)
find_program(CMAKE_AR llvm-lib)
find_program(CMAKE_RC_COMPILER llvm-rc)
# Wine has no debug runtime, and start.c no stack cookie.
set(CMAKE_TRY_COMPILE_CONFIGURATION Release)
set(CMAKE_C_FLAGS_INIT /GS-)
set(CMAKE_EXE_LINKER_FLAGS_INIT /MANIFEST:NO)
# A program gets other system libraries only if dhc's package names them.
set(CMAKE_C_STANDARD_LIBRARIES kernel32.lib CACHE STRING "")
