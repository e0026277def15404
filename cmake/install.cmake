# The library for other programs, what `cmake --install` copies, and the Debian package.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
find_eigen()
find_package(nlohmann_json 3.10 REQUIRED)

set(headers_folder ${CMAKE_INSTALL_INCLUDEDIR}/bundlesim)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/bundlesim)

add_library(bundlesim_headers INTERFACE)
add_library(bundlesim::plugin ALIAS bundlesim_headers)
configure_file(cmake/bundlesim.hpp include/bundlesim/bundlesim.hpp COPYONLY)
target_compile_features(bundlesim_headers INTERFACE cxx_std_20)
target_include_directories(bundlesim_headers INTERFACE
  $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include> $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}> $<INSTALL_INTERFACE:${headers_folder}>)

# All layers in one shared library, so that its users need not find HDF5, TBB and the rest.
add_library(bundlesim_library SHARED)
add_library(bundlesim::bundlesim ALIAS bundlesim_library)
foreach(layer IN LISTS BUNDLESIM_LAYERS)
  target_sources(bundlesim_library PRIVATE $<TARGET_OBJECTS:bundlesim_${layer}>)
  target_link_libraries(bundlesim_library PRIVATE bundlesim_${layer})
endforeach()
target_link_libraries(bundlesim_library
  PUBLIC bundlesim_headers Eigen3::Eigen nlohmann_json::nlohmann_json)
if(NOT APPLE)
  target_link_options(bundlesim_library PRIVATE
                      LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
endif()
if(BUNDLESIM_SANITIZE)
  target_link_options(bundlesim_library INTERFACE -fsanitize=${BUNDLESIM_SANITIZE})
endif()

set_target_properties(bundlesim_headers PROPERTIES EXPORT_NAME plugin)
set_target_properties(bundlesim PROPERTIES EXPORT_NAME command)
set_target_properties(bundlesim_library PROPERTIES EXPORT_NAME bundlesim OUTPUT_NAME bundlesim
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
# On a cluster, the libraries often lie outside the loader's path.
set_target_properties(bundlesim bundlesim_library PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS bundlesim bundlesim_library bundlesim_headers EXPORT bundlesim-targets)
install(EXPORT bundlesim-targets NAMESPACE bundlesim:: DESTINATION ${package_folder})
write_basic_package_version_file(bundlesim-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/bundlesim-config.cmake ${PROJECT_BINARY_DIR}/bundlesim-config-version.cmake
        DESTINATION ${package_folder})

# The public headers, which docs/library.md describes. One that was released stays, at its path.
set(public
  applied/dataset.hpp applied/estimation.hpp applied/mapping.hpp applied/method.hpp
  applied/output.hpp applied/signs.hpp
  model/api.hpp model/design.hpp model/embedded.hpp model/error.hpp model/estimator.hpp
  model/fit.hpp model/json.hpp model/layout.hpp model/options.hpp model/random.hpp
  model/registry.hpp model/results.hpp model/sample.hpp model/traits.hpp
  plugins/plugin.h plugins/plugin.hpp plugins/plugin_types.hpp
  readers/cells.hpp readers/table.hpp
  reports/report.hpp
  sim/catalog.hpp sim/run.hpp sim/shipped.hpp sim/study.hpp
  store/data/cells.hpp store/data/table.hpp store/manifest.hpp store/results_file.hpp
  store/shard.hpp)
install(FILES cmake/bundlesim.hpp DESTINATION ${headers_folder})
foreach(header IN LISTS public)
  get_filename_component(folder ${header} DIRECTORY)
  install(FILES ${header} DESTINATION ${headers_folder}/${folder})
endforeach()

install(FILES README.md CHANGELOG.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(DIRECTORY cluster examples schemas studies DESTINATION ${CMAKE_INSTALL_DATADIR}/bundlesim
        PATTERN CMakeLists.txt EXCLUDE)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The bundlesim developers")
  set(CPACK_PACKAGE_DESCRIPTION
      "Simulates and fits the estimators of Ouyang and Yang, and reports the results.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, libeigen3-dev, nlohmann-json3-dev")
  include(CPack)
endif()
