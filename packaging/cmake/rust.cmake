# Finds the Rust toolchain, and the Rust target that matches the C compiler.

set(DHC_RUST_TARGET "$ENV{CARGO_BUILD_TARGET}" CACHE STRING
  "The Rust target, such as thumbv7em-none-eabihf. Empty means the one that matches the C compiler")

# Sets DHC_CARGO and DHC_RUSTC.
function(dhc_find_rust)
  find_program(DHC_CARGO cargo DOC "The cargo that builds dhc" NO_CMAKE_FIND_ROOT_PATH)
  if(DHC_CARGO)
    get_filename_component(beside_cargo "${DHC_CARGO}" DIRECTORY)
    find_program(DHC_RUSTC NAMES $ENV{RUSTC} rustc HINTS "${beside_cargo}" DOC "The rustc that builds dhc"
      NO_CMAKE_FIND_ROOT_PATH)
  endif()
  if(NOT DHC_CARGO OR NOT DHC_RUSTC)
    message(FATAL_ERROR
      "Building dhc from source needs cargo and rustc, and they are not on the PATH. Do one of these:\n"
      " - Use a prebuilt archive, dhc-${PROJECT_VERSION}-TARGET.tar.gz, which needs no Rust. Unpack it, set dhc_DIR\n"
      "   to its lib/cmake/dhc, and call find_package(dhc). Anyone with Rust can make one: make dist TARGET=...\n"
      " - Install Rust (https://rustup.rs), or set DHC_CARGO to the cargo that you have.\n"
      "See ${PROJECT_SOURCE_DIR}/docs/installing.md.")
  endif()
endfunction()

function(dhc_ask_rustc result)
  execute_process(COMMAND "${DHC_RUSTC}" ${ARGN} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    RESULT_VARIABLE failure OUTPUT_VARIABLE answer ERROR_VARIABLE complaint OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(failure)
    list(JOIN ARGN " " arguments)
    message(FATAL_ERROR "${DHC_RUSTC} ${arguments} failed (${failure}):\n${complaint}")
  endif()
  set(${result} "${answer}" PARENT_SCOPE)
endfunction()

# Rust's name for the C compiler's processor. It is empty where the name does not settle the ABI, as on 32-bit Arm.
function(dhc_guess_processor result)
  if(APPLE AND CMAKE_OSX_ARCHITECTURES)
    list(GET CMAKE_OSX_ARCHITECTURES 0 name)
  elseif(MSVC)
    string(TOLOWER "${CMAKE_C_COMPILER_ARCHITECTURE_ID}" name)
  elseif(CMAKE_SYSTEM_PROCESSOR)
    string(TOLOWER "${CMAKE_SYSTEM_PROCESSOR}" name)
  else()
    # Many toolchain files name only the compiler, such as aarch64-linux-gnu-gcc.
    get_filename_component(name "${CMAKE_C_COMPILER}" NAME)
    string(REGEX REPLACE "-.*" "" name "${name}")
  endif()

  set(${result} "" PARENT_SCOPE)
  if(name MATCHES "^(x86_64|amd64|x64|x86|i[3-6]86)$")
    if(CMAKE_SIZEOF_VOID_P EQUAL 4)
      set(${result} i686 PARENT_SCOPE)
    else()
      set(${result} x86_64 PARENT_SCOPE)
    endif()
  elseif(name MATCHES "^(aarch64|arm64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
    set(${result} aarch64 PARENT_SCOPE)
  endif()
endfunction()

# Cargo builds for one processor. With DHC_RUST_TARGET the choice is the user's, as Xcode may build only one of several.
function(dhc_check_apple_architectures processor)
  set(architectures ${CMAKE_OSX_ARCHITECTURES})
  list(REMOVE_DUPLICATES architectures)
  list(LENGTH architectures count)
  if(count GREATER 1 AND DHC_RUST_TARGET)
    message(WARNING "CMAKE_OSX_ARCHITECTURES is ${architectures}, but dhc is built for ${DHC_RUST_TARGET} alone.")
  elseif(count GREATER 1)
    message(FATAL_ERROR
      "CMAKE_OSX_ARCHITECTURES is ${architectures}, but dhc is built for one architecture at a time. "
      "Use a build folder for each, and join the results with `lipo -create`.")
  elseif(NOT processor AND NOT DHC_RUST_TARGET)
    message(FATAL_ERROR
      "dhc cannot tell which Rust target matches ${architectures} in CMAKE_OSX_ARCHITECTURES. "
      "Set DHC_RUST_TARGET to one of `rustc --print target-list`.")
  endif()
endfunction()

function(dhc_ask_host result)
  dhc_ask_rustc(about -vV)
  string(REGEX REPLACE ".*host: ([^\r\n]+).*" "\\1" host "${about}")
  set(${result} ${host} PARENT_SCOPE)
endfunction()

function(dhc_choose_target result)
  dhc_guess_processor(processor)
  if(APPLE AND CMAKE_OSX_ARCHITECTURES)
    dhc_check_apple_architectures("${processor}")
  endif()
  dhc_ask_host(host)

  if(DHC_RUST_TARGET)
    set(target ${DHC_RUST_TARGET})
  elseif(processor STREQUAL "aarch64" AND MINGW)
    # Rust has no target for GCC there.
    set(target aarch64-pc-windows-gnullvm)
  elseif(processor AND MINGW)
    set(target ${processor}-pc-windows-gnu)
  elseif(processor AND WIN32)
    set(target ${processor}-pc-windows-msvc)
  elseif(processor AND NOT CMAKE_CROSSCOMPILING)
    string(REGEX REPLACE "^[^-]+(-.*)" "${processor}\\1" target ${host})
  elseif(NOT CMAKE_CROSSCOMPILING)
    set(target ${host})
  elseif(processor AND CMAKE_SYSTEM_NAME STREQUAL "Darwin")
    set(target ${processor}-apple-darwin)
  elseif(processor AND CMAKE_SYSTEM_NAME STREQUAL "Linux" AND CMAKE_LIBRARY_ARCHITECTURE MATCHES "-linux-gnu$")
    set(target ${processor}-unknown-linux-gnu)
  else()
    message(FATAL_ERROR
      "dhc cannot tell which Rust target matches ${CMAKE_C_COMPILER}. Set DHC_RUST_TARGET to one of "
      "`rustc --print target-list`, such as thumbv7em-none-eabihf for a Cortex-M4F with hard floats.")
  endif()
  set(${result} ${target} PARENT_SCOPE)
endfunction()

# No toolchain has a compiled `core` for Xtensa. Espressif's has its source, and takes the unstable flag that builds it.
function(dhc_check_xtensa_toolchain)
  execute_process(COMMAND "${DHC_RUSTC}" -Zunstable-options --print sysroot WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    RESULT_VARIABLE failure OUTPUT_VARIABLE sysroot ERROR_QUIET OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(failure OR NOT EXISTS "${sysroot}/lib/rustlib/src/rust/library/core")
    message(FATAL_ERROR
      "Xtensa needs Espressif's Rust toolchain, which rustup does not offer. Run:\n"
      " cargo install espup --locked\n"
      " espup install\n"
      "Then configure a new build folder, with DHC_CARGO set to what this prints:\n"
      " rustup which --toolchain esp cargo")
  endif()
endfunction()

function(dhc_check_standard_library target)
  dhc_ask_rustc(standard_library --print target-libdir --target ${target})
  if(EXISTS "${standard_library}")
    return()
  endif()
  execute_process(COMMAND rustup target list RESULT_VARIABLE failure OUTPUT_VARIABLE offered ERROR_QUIET)
  if(failure OR "\n${offered}" MATCHES "\n${target}[ \r\n]")
    message(FATAL_ERROR "The Rust target of this project is not installed. Run:\n rustup target add ${target}")
  endif()
  message(FATAL_ERROR
    "Rust has no compiled standard library for ${target}. Set DHC_RUST_TARGET to one of `rustup target list`. "
    "A bare-metal target for the same processor also serves under an RTOS.")
endfunction()

# Stops unless the target is installed and fits the project. The result is the bits of its pointers.
function(dhc_check_target target result)
  if(target MATCHES "^(.*)-espidf$")
    string(REGEX REPLACE "-esp$" "-unknown" processor ${CMAKE_MATCH_1})
    message(FATAL_ERROR "Under ESP-IDF dhc is built for bare metal. Set DHC_RUST_TARGET to ${processor}-none-elf.")
  endif()
  dhc_ask_rustc(description --print cfg --target ${target})
  string(REGEX REPLACE ".*target_pointer_width=\"([0-9]+)\".*" "\\1" bits "${description}")
  if(CMAKE_SIZEOF_VOID_P)
    math(EXPR project_bits "${CMAKE_SIZEOF_VOID_P} * 8")
    if(NOT bits EQUAL project_bits)
      message(FATAL_ERROR
        "The Rust target ${target} has ${bits}-bit pointers, and this project ${project_bits}-bit ones. "
        "Set DHC_RUST_TARGET to the target of your C compiler.")
    endif()
  endif()

  if(target MATCHES "^xtensa-")
    dhc_check_xtensa_toolchain()
  else()
    dhc_check_standard_library(${target})
  endif()
  set(${result} ${bits} PARENT_SCOPE)
endfunction()
