find_package(Boost 1.74 REQUIRED NO_MODULE)
find_path(MUPARSER_INCLUDE_DIR muParser.h REQUIRED)
find_library(MUPARSER_LIBRARY muparser REQUIRED)

bundlesim_layer(designs)
# In alphabetical order, so a design's name must sort after that of the one it extends.
file(GLOB library CONFIGURE_DEPENDS library/*.json)
bundlesim_embed(bundlesim_designs builtin_design_files ${library})
target_include_directories(bundlesim_designs SYSTEM PRIVATE ${MUPARSER_INCLUDE_DIR}
                           $<TARGET_PROPERTY:Boost::headers,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(bundlesim_designs PUBLIC bundlesim::model
                      PRIVATE bundlesim::readers ${MUPARSER_LIBRARY})
