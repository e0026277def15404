# Programs written against past releases, which must build and run against every later one.
# tests/cli/test_library.py builds them against the installed library. Never edit one to make it
# pass. Each release adds a file that uses what is new in it, and a program of all files so far.
cmake_minimum_required(VERSION 3.22)
project(clients CXX)
find_package(bundlesim 1.0 REQUIRED)
link_libraries(bundlesim::bundlesim)

add_library(calls_1_0 OBJECT calls_1_0.cpp)
add_library(calls_1_1 OBJECT calls_1_1.cpp)
add_executable(client_1_0 main_1_0.cpp $<TARGET_OBJECTS:calls_1_0>)
add_executable(client_1_1 main_1_1.cpp $<TARGET_OBJECTS:calls_1_0> $<TARGET_OBJECTS:calls_1_1>)
