find_package(ZLIB REQUIRED)
find_package(Boost 1.74 REQUIRED NO_MODULE)
find_path(UTF8PROC_INCLUDE_DIR utf8proc.h REQUIRED)
find_library(UTF8PROC_LIBRARY utf8proc REQUIRED)

bundlesim_layer(readers)
target_include_directories(bundlesim_readers SYSTEM PRIVATE ${UTF8PROC_INCLUDE_DIR})
target_link_libraries(bundlesim_readers
  PUBLIC bundlesim::model PRIVATE Boost::headers ZLIB::ZLIB ${UTF8PROC_LIBRARY})

# ReadStat, where it is installed, reads the files of Stata, SPSS and SAS.
find_path(READSTAT_INCLUDE_DIR readstat.h)
find_library(READSTAT_LIBRARY readstat)
if(READSTAT_INCLUDE_DIR AND READSTAT_LIBRARY)
  target_compile_definitions(bundlesim_readers PRIVATE BUNDLESIM_READSTAT)
  target_include_directories(bundlesim_readers SYSTEM PRIVATE ${READSTAT_INCLUDE_DIR})
  target_link_libraries(bundlesim_readers PRIVATE ${READSTAT_LIBRARY})
endif()

# libzip and Expat, where they are installed, read Excel workbooks. libzip's own CMake package is
# not used, since it fails where its command-line tools are absent.
find_path(LIBZIP_INCLUDE_DIR zip.h)
find_library(LIBZIP_LIBRARY zip)
find_package(EXPAT QUIET)
if(LIBZIP_INCLUDE_DIR AND LIBZIP_LIBRARY AND EXPAT_FOUND)
  target_compile_definitions(bundlesim_readers PRIVATE BUNDLESIM_EXCEL)
  target_include_directories(bundlesim_readers SYSTEM PRIVATE ${LIBZIP_INCLUDE_DIR})
  target_link_libraries(bundlesim_readers PRIVATE ${LIBZIP_LIBRARY} EXPAT::EXPAT)
endif()
