cmake_minimum_required(VERSION 3.22)
project(bundlesim VERSION 1.2.0 LANGUAGES C CXX
  DESCRIPTION "Monte Carlo studies of semiparametric discrete choice models for bundles")

option(BUNDLESIM_TESTS "Build the tests and the examples" ${PROJECT_IS_TOP_LEVEL})
option(BUNDLESIM_BENCH "Build the benchmark" OFF)
option(BUNDLESIM_FUZZ "Build the fuzzers, which need Clang" OFF)
option(BUNDLESIM_WERROR "Treat compiler warnings as errors" OFF)
set(BUNDLESIM_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/layer.cmake)

# From the bottom layer up. A layer uses only those before it.
set(BUNDLESIM_LAYERS numerics model readers designs estimators plugins store sim reports applied)
foreach(layer IN LISTS BUNDLESIM_LAYERS)
  add_subdirectory(${layer})
endforeach()
# These mostly handle text and files, and gain nothing from the time that -O2 takes to compile them.
foreach(layer plugins store sim reports applied)
  target_compile_options(bundlesim_${layer} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()
add_subdirectory(cli)
include(cmake/install.cmake)

if(BUNDLESIM_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(examples)
endif()
if(BUNDLESIM_BENCH)
  add_subdirectory(bench EXCLUDE_FROM_ALL)
endif()
if(BUNDLESIM_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
