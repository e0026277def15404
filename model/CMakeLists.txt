find_package(fmt 9 REQUIRED)
# Part of glibc, but conda-forge has a header of its own, which needs its library.
find_package(Iconv REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)

bundlesim_layer(model)
target_link_libraries(bundlesim_model PUBLIC bundlesim::numerics fmt::fmt nlohmann_json::nlohmann_json)
target_link_libraries(bundlesim_model PRIVATE Iconv::Iconv)
