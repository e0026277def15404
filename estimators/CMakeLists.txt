find_package(hwy 1.0.3 QUIET)
if(NOT hwy_FOUND)
  message(FATAL_ERROR "bundlesim needs Highway 1.0.3 or later, with its CMake package")
endif()
find_package(TBB REQUIRED)
find_package(Boost REQUIRED)

bundlesim_layer(estimators)
target_link_libraries(bundlesim_estimators
  PUBLIC bundlesim::model
  PRIVATE hwy::hwy hwy::hwy_contrib TBB::tbb Boost::headers)
# The kernels keep vectors in arrays, which targets of unknown vector length do not allow.
target_compile_definitions(bundlesim_estimators PRIVATE
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

file(GLOB_RECURSE kernels CONFIGURE_DEPENDS *_simd.cpp)
set(kernel_options $<$<CONFIG:Release>:-O3>)
if(BUNDLESIM_SANITIZE)
  # These checks force every vector out of its register. Loads and stores are still checked.
  list(APPEND kernel_options -fno-sanitize-address-use-after-scope
       -fno-sanitize=null,alignment,object-size,pointer-overflow)
endif()
set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS "${kernel_options}")
