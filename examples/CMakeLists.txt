# Each plugin, with its study beside it, in examples/plugins of the build folder.
foreach(plugin habit least_squares)
  add_library(${plugin} MODULE plugins/${plugin}.cpp)
  target_include_directories(${plugin} PRIVATE ${PROJECT_SOURCE_DIR})
  set_target_properties(${plugin} PROPERTIES PREFIX ""
                        LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/plugins)
  configure_file(plugins/${plugin}.json plugins/${plugin}.json COPYONLY)
endforeach()
