# These tests reach into the kernels, and switch between SIMD targets.
find_package(hwy REQUIRED)
find_package(TBB REQUIRED)
target_link_libraries(test_estimators PRIVATE hwy::hwy TBB::tbb)
get_target_property(definitions bundlesim_estimators COMPILE_DEFINITIONS)
target_compile_definitions(test_estimators PRIVATE ${definitions})
