#include <fmt/format.h>
#include <tbb/global_control.h>

#include <algorithm>
#include <stdexcept>

#include "bench/measure.hpp"
#include "bench/parts.hpp"
#include "estimators/simd.hpp"
#include "model/allocator.hpp"
#include "model/error.hpp"

int main(int argc, char** argv) try {
  using namespace bundlesim;
  // Memory comes first: a child process's peak is never reported below its parent's size.
  const std::vector<std::pair<std::string, void (*)()>> parts{{"memory", bench::memory},
                                                              {"appendix", bench::appendix},
                                                              {"r", bench::against_r},
                                                              {"grid", bench::grids},
                                                              {"bandwidths", bench::bandwidths},
                                                              {"kernels", bench::kernels},
                                                              {"threads", bench::threads},
                                                              {"sizes", bench::sizes},
                                                              {"optimum", bench::optimum_against_r},
                                                              {"scripts", bench::script_overhead}};
  std::vector<std::string> names;
  names.reserve(parts.size());
  for (const auto& part : parts) names.push_back(part.first);
  const std::vector<std::string> wanted(argv + 1, argv + argc);
  if (!wanted.empty() && wanted.front() == "against") {
    bench::against_commit({wanted.begin() + 1, wanted.end()});
    return 0;
  }
  if (!wanted.empty() && wanted.front() == "coverage") {
    bench::coverage({wanted.begin() + 1, wanted.end()});
    return 0;
  }
  for (const std::string& name : wanted) {
    if (std::ranges::count(names, name) == 0)
      throw std::invalid_argument(unknown_name("part", name, names));
  }

  keep_freed_memory();
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  fmt::print("bundlesim benchmark, with {} kernels\n", simd_target());
  for (const auto& [name, run] : parts) {
    if (wanted.empty() || std::ranges::count(wanted, name) > 0) run();
  }
  return 0;
} catch (const std::invalid_argument& error) {
  fmt::print(
      stderr,
      "{}\nUsage: ./run bench [PART...], such as ./run bench r grid\n"
      "       ./run bench coverage [FIRST_SEED [DESIGNS [SAMPLES]]]\n"
      "       ./run bench against COMMIT|PROGRAM [--samples COUNT] [--size PERCENT] [JOB...]\n",
      error.what());
  return 2;
} catch (const std::exception& error) {
  fmt::print(stderr, "benchmark: {}\n", error.what());
  return 1;
}
