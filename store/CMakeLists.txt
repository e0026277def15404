set(HDF5_PREFER_PARALLEL OFF)
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)

bundlesim_layer(store)
target_include_directories(bundlesim_store SYSTEM PRIVATE ${HDF5_C_INCLUDE_DIRS})
target_link_libraries(bundlesim_store PUBLIC bundlesim::model PRIVATE ${HDF5_C_LIBRARIES})
