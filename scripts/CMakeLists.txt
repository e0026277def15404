find_package(Threads REQUIRED)

bundlesim_layer(scripts)
bundlesim_embed(bundlesim_scripts worker_sources
  ${CMAKE_CURRENT_SOURCE_DIR}/workers/python_worker.py ${CMAKE_CURRENT_SOURCE_DIR}/workers/r_worker.R)
target_link_libraries(bundlesim_scripts PUBLIC bundlesim::model PRIVATE Threads::Threads)
