# A stand-in for Zephyr: the variable and the two commands that the module in ARCHIVE uses.
cmake_minimum_required(VERSION 3.20)
project(zephyr_stand_in C)

add_executable(labels ../../programs/labels.c)
target_compile_definitions(labels PRIVATE FIRST_FIT_ONLY)

function(zephyr_include_directories)
  target_include_directories(labels PRIVATE ${ARGN})
endfunction()

# Zephyr links its libraries whole.
function(zephyr_library_import name path)
  target_link_libraries(labels PRIVATE -Wl,--whole-archive "${path}" -Wl,--no-whole-archive)
endfunction()

set(ZEPHYR_CURRENT_MODULE_DIR "${ARCHIVE}")
add_subdirectory("${ARCHIVE}/${MODULE_CMAKE}" dhc)
