find_eigen()
find_package(Boost 1.74 REQUIRED NO_MODULE)

bundlesim_layer(numerics)
target_link_libraries(bundlesim_numerics PUBLIC Eigen3::Eigen PRIVATE Boost::headers)
