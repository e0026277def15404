find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(bundlesim ${sources})
set_target_properties(bundlesim PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# Nothing here is hot, and CLI11 is slow to optimise.
target_compile_options(bundlesim PRIVATE -O0)
target_link_libraries(bundlesim PRIVATE CLI11::CLI11)
foreach(layer IN LISTS BUNDLESIM_LAYERS)
  target_link_libraries(bundlesim PRIVATE bundlesim::${layer})
endforeach()
