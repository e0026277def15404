find_package(TBB REQUIRED)

bundlesim_layer(applied)
target_link_libraries(bundlesim_applied PUBLIC bundlesim::model bundlesim::store
                      PRIVATE bundlesim::reports TBB::tbb)
