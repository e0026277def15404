find_package(Catch2 REQUIRED)
find_library(RAPIDCHECK_LIBRARY rapidcheck REQUIRED)

add_library(test_support STATIC support/main.cpp)
target_compile_options(test_support PUBLIC -O0)
target_compile_definitions(test_support PUBLIC TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_link_libraries(test_support PUBLIC Catch2::Catch2 ${RAPIDCHECK_LIBRARY})
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  target_link_libraries(test_support PUBLIC Catch2::Catch2WithMain)
endif()

# One program for each layer, from the folder of the same name. A folder that needs more than its
# own layer says so in its extra.cmake.
foreach(layer IN LISTS BUNDLESIM_LAYERS)
  file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.cpp)
  if(sources)
    add_executable(test_${layer} ${sources})
    target_link_libraries(test_${layer} PRIVATE bundlesim::${layer} test_support)
    add_test(NAME ${layer} COMMAND test_${layer})
    set_tests_properties(${layer} PROPERTIES ENVIRONMENT RC_PARAMS=seed=1)
    include(${layer}/extra.cmake OPTIONAL)
  endif()
endforeach()

# The command, run as a user runs it. One test for each file.
find_program(PYTEST NAMES pytest-3 pytest REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
foreach(script IN LISTS scripts)
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE test_ cli. name ${name})
  add_test(NAME ${name} COMMAND ${PYTEST} -q -p no:cacheprovider ${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT BUNDLESIM=$<TARGET_FILE:bundlesim>)
endforeach()
