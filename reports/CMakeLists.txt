bundlesim_layer(reports)
bundlesim_embed(bundlesim_reports report_assets ${CMAKE_CURRENT_SOURCE_DIR}/paper/published.csv
                ${CMAKE_CURRENT_SOURCE_DIR}/formats/page.css)
target_link_libraries(bundlesim_reports PUBLIC bundlesim::model)

# Cairo, where it is installed, writes PDF, in the fonts that fontconfig finds.
find_path(CAIRO_INCLUDE_DIR cairo-pdf.h PATH_SUFFIXES cairo)
find_library(CAIRO_LIBRARY cairo)
find_package(Fontconfig QUIET)
if(CAIRO_INCLUDE_DIR AND CAIRO_LIBRARY AND Fontconfig_FOUND)
  target_compile_definitions(bundlesim_reports PRIVATE BUNDLESIM_PDF)
  target_include_directories(bundlesim_reports SYSTEM PRIVATE ${CAIRO_INCLUDE_DIR})
  target_link_libraries(bundlesim_reports PRIVATE ${CAIRO_LIBRARY} Fontconfig::Fontconfig
                        ${CMAKE_DL_LIBS})
endif()
