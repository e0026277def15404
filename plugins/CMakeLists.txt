find_package(Boost 1.74 REQUIRED NO_MODULE)
find_package(Threads REQUIRED)

bundlesim_layer(plugins)
file(GLOB workers scripts/workers/*.py scripts/workers/*.R)
bundlesim_embed(bundlesim_plugins worker_sources ${workers})
target_include_directories(bundlesim_plugins SYSTEM PRIVATE
                           $<TARGET_PROPERTY:Boost::headers,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(bundlesim_plugins PUBLIC bundlesim::model
                      PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
