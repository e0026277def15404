find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)

bundlesim_layer(model)
target_include_directories(bundlesim_model SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
target_link_libraries(bundlesim_model PUBLIC Eigen3::Eigen fmt::fmt nlohmann_json::nlohmann_json)
