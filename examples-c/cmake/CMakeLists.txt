# cmake -B build [-DCMAKE_PREFIX_PATH=PREFIX] [-DDHC_USE_STATIC_LIBS=ON] && cmake --build build
cmake_minimum_required(VERSION 3.13)
project(dhc_examples C CXX)

find_package(dhc 0.1 REQUIRED)

add_executable(minimal ../minimal.c)
target_link_libraries(minimal PRIVATE dhc::dhc)

add_executable(predict ../predict.cpp)
target_compile_features(predict PRIVATE cxx_std_17)
target_link_libraries(predict PRIVATE dhc::dhc)
