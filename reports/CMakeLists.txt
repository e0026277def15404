bundlesim_layer(reports)
bundlesim_embed(bundlesim_reports report_assets ${CMAKE_CURRENT_SOURCE_DIR}/paper/published.csv
                ${CMAKE_CURRENT_SOURCE_DIR}/formats/page.css)
target_link_libraries(bundlesim_reports PUBLIC bundlesim::model)
