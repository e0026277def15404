# ReadStat, where it is installed, reads Stata files.
find_path(READSTAT_INCLUDE_DIR readstat.h)
find_library(READSTAT_LIBRARY readstat)
if(READSTAT_INCLUDE_DIR AND READSTAT_LIBRARY)
  target_compile_definitions(bundlesim_store PRIVATE BUNDLESIM_READSTAT)
  target_include_directories(bundlesim_store SYSTEM PRIVATE ${READSTAT_INCLUDE_DIR})
  target_link_libraries(bundlesim_store PRIVATE ${READSTAT_LIBRARY})
endif()
