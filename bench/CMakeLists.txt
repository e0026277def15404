find_package(hwy REQUIRED)
find_package(TBB REQUIRED)

add_library(bench_lad_module MODULE lad_module.cpp samples.cpp)
add_library(bench_avx2_only MODULE avx2_only.cpp)
target_link_libraries(bench_avx2_only PRIVATE hwy::hwy)
add_executable(bundlesim_bench against_commit.cpp against_r.cpp bandwidths.cpp coverage.cpp
  kernels.cpp large_samples.cpp main.cpp measure.cpp optima.cpp peak_simd.cpp program.cpp
  random_design.cpp samples.cpp scaling.cpp scripts.cpp studies.cpp)
foreach(target bench_lad_module bundlesim_bench)
  target_link_libraries(${target} PRIVATE bundlesim::designs bundlesim::estimators hwy::hwy TBB::tbb)
endforeach()
target_link_libraries(bundlesim_bench PRIVATE bundlesim::readers)

get_target_property(simd_targets bundlesim_estimators COMPILE_DEFINITIONS)
target_compile_definitions(bundlesim_bench PRIVATE ${simd_targets}
  AVX2_ONLY_MODULE="$<TARGET_FILE:bench_avx2_only>"
  CMAKE_GENERATOR_NAME="${CMAKE_GENERATOR}"
  CXX_COMPILER="${CMAKE_CXX_COMPILER}"
  KEPT_FOLDER="${PROJECT_BINARY_DIR}/earlier"
  SOURCE_FOLDER="${PROJECT_SOURCE_DIR}"
  BASELINE_SCRIPT="${CMAKE_CURRENT_SOURCE_DIR}/baseline.R"
  BUNDLESIM_PROGRAM="$<TARGET_FILE:bundlesim>"
  LAD_MODULE="$<TARGET_FILE:bench_lad_module>")
set_source_files_properties(peak_simd.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O3)
set_target_properties(bundlesim_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(bundlesim_bench bundlesim bench_avx2_only bench_lad_module)
