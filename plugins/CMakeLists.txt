find_package(Boost 1.74 REQUIRED NO_MODULE)

bundlesim_layer(plugins)
target_include_directories(bundlesim_plugins SYSTEM PRIVATE
                           $<TARGET_PROPERTY:Boost::headers,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(bundlesim_plugins PUBLIC bundlesim::model PRIVATE ${CMAKE_DL_LIBS})
