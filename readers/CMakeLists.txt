bundlesim_layer(readers)
target_link_libraries(bundlesim_readers PUBLIC bundlesim::model)

# ReadStat, where it is installed, reads Stata files.
find_path(READSTAT_INCLUDE_DIR readstat.h)
find_library(READSTAT_LIBRARY readstat)
if(READSTAT_INCLUDE_DIR AND READSTAT_LIBRARY)
  target_compile_definitions(bundlesim_readers PRIVATE BUNDLESIM_READSTAT)
  target_include_directories(bundlesim_readers SYSTEM PRIVATE ${READSTAT_INCLUDE_DIR})
  target_link_libraries(bundlesim_readers PRIVATE ${READSTAT_LIBRARY})
endif()
