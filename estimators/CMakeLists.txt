find_package(hwy REQUIRED)
find_package(TBB REQUIRED)
find_package(Boost REQUIRED)

bundlesim_layer(estimators)
target_link_libraries(bundlesim_estimators
  PUBLIC bundlesim::model
  PRIVATE hwy::hwy hwy::hwy_contrib TBB::tbb Boost::headers)
# The kernels keep vectors in arrays, which targets of unknown vector length do not allow.
target_compile_definitions(bundlesim_estimators PRIVATE
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

# Highway compiles each of these files once for each SIMD target, by including it in itself.
file(GLOB_RECURSE kernels CONFIGURE_DEPENDS *_simd.cpp)
set_source_files_properties(${kernels} PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
