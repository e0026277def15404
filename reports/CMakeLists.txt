bundlesim_layer(reports)
bundlesim_embed(bundlesim_reports report_assets ${CMAKE_CURRENT_SOURCE_DIR}/paper/published.csv
                ${CMAKE_CURRENT_SOURCE_DIR}/formats/page.css)
target_link_libraries(bundlesim_reports PUBLIC bundlesim::model)
# Nearly all of it sets text, which gains nothing from the time that -O2 takes to compile it.
target_compile_options(bundlesim_reports PRIVATE $<$<CONFIG:Release>:-O1>)
