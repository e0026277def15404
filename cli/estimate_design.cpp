#include "cli/estimate_design.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iostream>

#include "applied/checks/suitability.hpp"
#include "applied/remarks/advice.hpp"
#include "cli/run_arguments.hpp"
#include "sim/shipped.hpp"

namespace bundlesim::cli {
namespace {

/// Weights and clusters bar none, since a design draws independent people by their weights.
std::vector<Method> methods_to_study(const Registry<Estimator>& estimators, const Dataset& data,
                                     const Method& fitted) {
  const Layout& layout = data.sample.layout;
  std::vector<Method> methods;
  for (const auto& estimator : estimators.entries()) {
    if (!estimator->definition().empty()) continue;
    Method method{estimator, Options(estimator->options())};
    if (const auto options = recommended_options(*estimator, layout)) {
      for (const auto& [name, value] : *options) method.options.set(name, value);
    }
    method = method.turned(Switch::Part::kConstants, true)
                 .turned(Switch::Part::kBundleRho, fitted.is_on(Switch::Part::kBundleRho));
    // The design will not offer a set that nobody chose, and an estimator may need them all.
    if (std::ranges::count(data.summary.choice_counts, 0) > 0 &&
        !succeeds(method, trial_data(data)))
      continue;
    if (layout_obstacle(method, layout).empty() && variation_obstacle(method, data).empty()) {
      methods.push_back(method);
    }
  }
  return methods;
}

}  // namespace

void save_calibrated_design(const CalibrationFiles& files, const Registry<Estimator>& estimators,
                            const Dataset& data, const Estimation& estimation) {
  const double gap =
      files.write(data, estimation, methods_to_study(estimators, data, estimation.method));
  std::cerr << fmt::format(
      "\nbundlesim: saved the design {}, whose choice shares are within {:.3f} of the data's.\n"
      "It draws on {}, which holds a copy of your regressors.\n"
      "This tells which estimator and bandwidth work on such data (with check in place of run, "
      "how\n"
      "long that takes):\n\n"
      "  bundlesim run {}\n",
      files.design().string(), gap, files.regressors().string(),
      shell_words({files.study().string()}));
}

}  // namespace bundlesim::cli
