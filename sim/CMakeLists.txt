find_package(Boost 1.74 REQUIRED NO_MODULE)
find_package(TBB 2021 REQUIRED)
find_package(Threads REQUIRED)
find_package(MPI QUIET COMPONENTS C)

bundlesim_layer(sim)
file(GLOB studies CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/studies/*.json)
bundlesim_embed(bundlesim_sim study_files ${studies})
target_include_directories(bundlesim_sim SYSTEM PRIVATE
                           $<TARGET_PROPERTY:Boost::headers,INTERFACE_INCLUDE_DIRECTORIES>)
set(layers bundlesim_designs bundlesim_estimators bundlesim_plugins bundlesim_store)
target_link_libraries(bundlesim_sim PUBLIC ${layers} TBB::tbb PRIVATE Threads::Threads)

# TBB's flow graph casts a task after destroying it, only to learn its size.
if(BUNDLESIM_SANITIZE MATCHES undefined)
  target_compile_options(bundlesim_sim PRIVATE -fno-sanitize=vptr)
endif()

set_source_files_properties(mpi/launch.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(MPI_C_FOUND)
  set_source_files_properties(mpi/launch.cpp PROPERTIES
                              COMPILE_DEFINITIONS "BUNDLESIM_MPI;OMPI_SKIP_MPICXX;MPICH_SKIP_MPICXX")
  target_include_directories(bundlesim_sim SYSTEM PRIVATE ${MPI_C_INCLUDE_DIRS})
  target_link_libraries(bundlesim_sim PRIVATE ${MPI_C_LIBRARIES})
endif()

# The commit is looked up again whenever HEAD moves or code that decides a result is compiled.
set(stamp ${CMAKE_CURRENT_BINARY_DIR}/build_stamp.cpp)
file(GLOB head_log ${PROJECT_SOURCE_DIR}/.git/logs/HEAD)
file(GLOB own_sources *.cpp)
add_custom_command(OUTPUT ${stamp} COMMENT "Recording the version"
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
          -DOUTPUT=${stamp} -P ${CMAKE_CURRENT_SOURCE_DIR}/build_stamp.cmake
  DEPENDS build_stamp.cmake ${head_log} ${own_sources} bundlesim_model ${layers} VERBATIM)
target_sources(bundlesim_sim PRIVATE ${stamp})
set_source_files_properties(${stamp} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
