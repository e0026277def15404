#include "sim/provenance.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/version.h>

#include <Eigen/Core>
#include <boost/version.hpp>

#include "estimators/simd.hpp"
#include "store/hdf5_file.hpp"

namespace bundlesim {

std::vector<std::pair<std::string, std::string>> build_provenance() {
#ifdef __clang__
  const char* compiler = __VERSION__;
#else
  const char* compiler = "GCC " __VERSION__;
#endif
  return {{"version", build_version()},
          {"commit", build_commit()},
          {"compiler", compiler},
          {"SIMD target", simd_target()},
          {"libraries", fmt::format("Boost {}.{}, Eigen {}.{}.{}, HDF5 {}, oneTBB {}.{}",
                                    BOOST_VERSION / 100'000, BOOST_VERSION / 100 % 1000,
                                    EIGEN_WORLD_VERSION, EIGEN_MAJOR_VERSION, EIGEN_MINOR_VERSION,
                                    hdf5_version(), TBB_VERSION_MAJOR, TBB_VERSION_MINOR)}};
}

}  // namespace bundlesim
