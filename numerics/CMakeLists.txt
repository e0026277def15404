find_eigen()
find_package(Boost 1.74 REQUIRED NO_MODULE)
find_path(FAST_FLOAT_INCLUDE_DIR fast_float/fast_float.h REQUIRED)

bundlesim_layer(numerics)
target_include_directories(bundlesim_numerics SYSTEM PRIVATE ${FAST_FLOAT_INCLUDE_DIR})
target_link_libraries(bundlesim_numerics PUBLIC Eigen3::Eigen PRIVATE Boost::headers)
