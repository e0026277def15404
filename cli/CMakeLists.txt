find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(bundlesim_cli STATIC ${sources})
# Nothing here is hot, and CLI11 is slow to optimise.
target_compile_options(bundlesim_cli PRIVATE -O0)
target_link_libraries(bundlesim_cli PRIVATE CLI11::CLI11)

# The linker keeps the first copy of a template that it meets, so the optimised layers come first.
add_executable(bundlesim)
set_target_properties(bundlesim PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(bundlesim PRIVATE bundlesim_cli)
foreach(layer IN LISTS BUNDLESIM_LAYERS)
  target_sources(bundlesim PRIVATE $<TARGET_OBJECTS:bundlesim_${layer}>)
  target_link_libraries(bundlesim_cli PRIVATE bundlesim::${layer})
endforeach()
