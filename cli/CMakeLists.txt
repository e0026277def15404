find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(bundlesim ${sources})
set_target_properties(bundlesim PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# Nothing here is hot, and CLI11 is slow to optimise.
target_compile_options(bundlesim PRIVATE -O0)
target_link_libraries(bundlesim PRIVATE CLI11::CLI11)
foreach(layer model designs estimators plugins store sim reports applied)
  target_link_libraries(bundlesim PRIVATE $<TARGET_NAME_IF_EXISTS:bundlesim_${layer}>)
endforeach()
