find_package(TBB REQUIRED)

bundlesim_layer(applied)
target_link_libraries(bundlesim_applied PUBLIC bundlesim::model bundlesim::readers
                      PRIVATE bundlesim::designs bundlesim::estimators bundlesim::reports TBB::tbb)
