cmake_minimum_required(VERSION 3.22)
project(fmodc VERSION 0.1.0 LANGUAGES CXX DESCRIPTION "Compartment models with fractional derivatives")

option(FMODC_TESTS "Build the tests" ON)
option(FMODC_BENCH "Build the benchmark, which needs SUNDIALS" OFF)
option(FMODC_WERROR "Treat compiler warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")  # Quicker to build; runtime/ raises it for its kernels.

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

add_subdirectory(grammar)
add_subdirectory(compiler)
add_subdirectory(runtime)
add_subdirectory(importer)
add_subdirectory(cli)

if(FMODC_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(FMODC_BENCH)
  add_subdirectory(tests/bench)
endif()
