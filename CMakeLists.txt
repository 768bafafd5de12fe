# Builds the library with cargo, and gives dhc::dhc to add_subdirectory and FetchContent.
# docs/installing.md describes the options. packaging/platform.mk makes the same choices for make.
cmake_minimum_required(VERSION 3.14...3.25)

file(STRINGS include/dhc.h version_line REGEX "^#define DHC_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" VERSION "${version_line}")
project(dhc VERSION ${VERSION} LANGUAGES C)

include(packaging/cmake/rust.cmake)
include(packaging/cmake/features.cmake)

dhc_find_rust()
dhc_choose_target(target)
dhc_check_target(${target} POINTER_BITS)
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)
set(is_bare_metal OFF)
if(target MATCHES "-none(-|$)")
  set(is_bare_metal ON)
endif()

dhc_choose_features(${is_bare_metal} features)
set(DHC_CARGO_PROFILE "" CACHE STRING "release (fast) or firmware (small). Empty means firmware on bare metal, else release")
option(DHC_INSTALL "Install the library with the project" ${is_top_level})
if(NOT DEFINED DHC_USE_STATIC_LIBS AND NOT BUILD_SHARED_LIBS)
  set(DHC_USE_STATIC_LIBS ON)
endif()

if(DHC_CARGO_PROFILE MATCHES "^(release|firmware)$")
  set(profile ${DHC_CARGO_PROFILE})
elseif(NOT DHC_CARGO_PROFILE STREQUAL "")
  message(FATAL_ERROR "DHC_CARGO_PROFILE is ${DHC_CARGO_PROFILE}, but must be release or firmware.")
elseif(is_bare_metal)
  set(profile firmware)
else()
  set(profile release)
endif()

include(packaging/cmake/platform.cmake)
include(packaging/cmake/describe.cmake)
include(packaging/cmake/package.cmake)
include(packaging/cmake/hide_std.cmake)
include(packaging/cmake/build.cmake)

# The targets are those of an installed package, made visible to the whole project.
include("${LIBDIR}/cmake/dhc/dhcConfig.cmake")
foreach(library dhc::dhc dhc::static dhc::shared)
  if(TARGET ${library})
    set_target_properties(${library} PROPERTIES IMPORTED_GLOBAL TRUE)
    add_dependencies(${library} dhc_cargo)
  endif()
endforeach()

if(DHC_INSTALL)
  include(packaging/cmake/install.cmake)
endif()

list(JOIN features " " shown_features)
message(STATUS "dhc ${VERSION} for ${target}, profile ${profile}, features: ${shown_features}")
