#include <fmt/format.h>

#include <fstream>

#include "bench/measure.hpp"
#include "bench/parts.hpp"

namespace bundlesim::bench {

void script_overhead() {
  print_heading(
      "A script that does nothing (ms a fit with its sample; Design 1, N = 1000, 1 thread)");
  constexpr int kFew = 100;
  constexpr int kMany = 3100;
  for (const auto& [file, text] :
       {std::pair("idle.py", "def fit(data, options):\n    return {'beta': 1}\n"),
        std::pair("idle.R", "fit <- function(data, options) list(beta = 1)\n")}) {
    std::ofstream(scratch_folder() / file) << text;
    const std::string study = scratch_folder() / fmt::format("{}.json", file);
    std::ofstream(study) << R"({"experiments": {"design": "design1", "n": 1000, "estimators":)"
                         << R"({"name": "idle", "estimates": "beta", "script": ")" << file
                         << R"("}}})";
    const auto seconds = [&](int fits) {
      return run_program({BUNDLESIM_PROGRAM, "run", study, "--threads", "1", "--replications",
                          std::to_string(fits), "--out", fmt::format("{}.{}.h5", study, fits)})
          .seconds;
    };
    const double start = seconds(kFew);
    print_figure(file, 1000 * (seconds(kMany) - start) / (kMany - kFew),
                 fmt::format("a run of {} takes {:.2g} s", kFew, start));
  }
}

}  // namespace bundlesim::bench
