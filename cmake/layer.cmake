# How every target of the project is compiled.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)  # But for what model/api.hpp marks.
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)  # With CMAKE_UNITY_BUILD, one unit for each target.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

# A multiply-add that the compiler fuses on one machine and not on another would change random
# draws and break ties differently. Kernels that want one ask for it by name.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off -fno-math-errno)
# Optimised even inside a project that names no build type.
add_compile_options("$<$<CONFIG:>:-O2;-DNDEBUG>")
if(BUNDLESIM_WERROR)
  add_compile_options(-Werror)
endif()
if(BUNDLESIM_FUZZ)
  set(BUNDLESIM_SANITIZE fuzzer-no-link,address,undefined)
endif()
if(BUNDLESIM_SANITIZE)
  add_compile_options(-fsanitize=${BUNDLESIM_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -g1)
  add_link_options(-fsanitize=${BUNDLESIM_SANITIZE})
endif()

# Asked for 3.4 by number, CMake would pass over Eigen 5.
macro(find_eigen)
  find_package(Eigen3 REQUIRED NO_MODULE)
  if(Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "bundlesim needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
  endif()
endmacro()

# bundlesim_layer(NAME) makes the library bundlesim::NAME from every source in the current folder.
function(bundlesim_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(bundlesim_${name} STATIC ${sources})
  add_library(bundlesim::${name} ALIAS bundlesim_${name})
  # Highway includes these files again for each SIMD target.
  list(FILTER sources INCLUDE REGEX "_simd\\.cpp$")
  set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_compile_features(bundlesim_${name} PUBLIC cxx_std_20)
  target_include_directories(bundlesim_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
endfunction()

# bundlesim_embed(TARGET FUNCTION FILE...) compiles the files into the target. The target declares
#   std::span<const bundlesim::EmbeddedFile> FUNCTION();
# in namespace bundlesim, and finds each file there under its name without folder or extension.
function(bundlesim_embed target function)
  set(entries "")
  foreach(file IN LISTS ARGN)
    get_filename_component(name ${file} NAME_WLE)
    file(READ ${file} text)
    string(APPEND entries "    {\"${name}\", R\"embedded(${text})embedded\"},\n")
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
  configure_file(${PROJECT_SOURCE_DIR}/cmake/embedded.cpp.in ${source} @ONLY)
  target_sources(${target} PRIVATE ${source})
endfunction()
