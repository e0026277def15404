# Defines bundlesim::bundlesim, the library; bundlesim::plugin, the headers for plugins; and
# bundlesim::command.
include(CMakeFindDependencyMacro)
find_dependency(Eigen3 NO_MODULE)
find_dependency(nlohmann_json 3.10)
include(${CMAKE_CURRENT_LIST_DIR}/bundlesim-targets.cmake)
