# A stand-in for ESP-IDF: the two commands that the component in ARCHIVE uses.
cmake_minimum_required(VERSION 3.16)
project(esp_idf_stand_in C)

set(COMPONENT_LIB component)

function(idf_component_register)
  cmake_parse_arguments(given "" "" "INCLUDE_DIRS;REQUIRED_IDF_TARGETS" ${ARGN})
  if(NOT IDF_TARGET IN_LIST given_REQUIRED_IDF_TARGETS)
    message(FATAL_ERROR "The component does not serve ${IDF_TARGET}.")
  endif()
  add_library(${COMPONENT_LIB} INTERFACE)
  target_include_directories(${COMPONENT_LIB} INTERFACE ${given_INCLUDE_DIRS})
endfunction()

function(add_prebuilt_library name path)
  add_library(${name} STATIC IMPORTED)
  set_target_properties(${name} PROPERTIES IMPORTED_LOCATION "${path}")
endfunction()

add_subdirectory("${ARCHIVE}" dhc)

add_executable(labels ../../programs/labels.c)
target_compile_definitions(labels PRIVATE FIRST_FIT_ONLY)
target_link_libraries(labels PRIVATE ${COMPONENT_LIB})
