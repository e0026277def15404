#include "estimators/pairwise/pairwise.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "estimators/inference/interval.hpp"
#include "estimators/numeric/batches.hpp"
#include "estimators/numeric/memo.hpp"
#include "estimators/pairwise/explain.hpp"
#include "estimators/pairwise/failure.hpp"
#include "estimators/parameters.hpp"
#include "numerics/student.hpp"

namespace bundlesim::pairwise {
namespace {

Fit fit_at(const Problem& problem, const Options& options, bool explained) try {
  const Pairs& pairs = problem.pairs;
  const Equations equations = problem.equations(options);
  const Root root = find_root(equations, problem.scales, problem.start);
  const Linearised estimate =
      options.flag("correction") ? correct_bias(equations, root) : linearise(equations, root);
  const Eigen::MatrixXd covariance =
      pairs.unit.asDiagonal() * sandwich(estimate.influence) * pairs.unit.asDiagonal();

  Fit fit;
  fit.criterion = problem.log_likelihood;
  for (int p = 0; p < pairs.coefficients(); ++p) {
    const double value = estimate.theta[p] * pairs.unit[p];
    const double error = std::sqrt(covariance(p, p));
    if (!std::isfinite(value + error) || error == 0) {
      throw Failure("the standard error of " + pairs.parameters[p].name + " is zero or infinite");
    }
    const double degrees = degrees_of_freedom(estimate.influence.col(p));
    const double half = error * student_half_width(options.number("level"), degrees);
    fit.estimates.push_back({value, value - half, value + half, error});
    if (explained) fit.estimates.back().p_value = student_p_value(value / error, degrees);
  }
  if (explained) {
    fit.covariance.assign(covariance.data(), covariance.data() + covariance.size());
    explain(problem, equations, root, estimate, fit);
  }
  return fit;
} catch (const Failure& failure) {
  return failed_fit(failure.what() + (": " + problem.advice()));
}

class Pairwise final : public Estimator {
 public:
  std::string name() const override { return "pairwise"; }
  std::string description() const override {
    return "Local logits on pairs with nearly equal indices; our addition, not the paper's";
  }
  bool takes_weights() const override { return true; }
  bool takes_clusters() const override { return true; }

  std::vector<OptionSpec> options() const override {
    return {bandwidth_constant(number_option("c_own", 0.65, 0.01, 100,
                                             "constant of the window on the index whose choice "
                                             "differs within the pair")),
            bandwidth_constant(number_option("c_other", 1.5, 0.01, 100,
                                             "constant of the windows on the other indices")),
            number_option("rate", std::string("auto"), 0, 0.5,
                          "windows shrink as pairs^-rate; auto is 1/(indices + 3)"),
            flag_option("correction", true, "correct the bias by a step to half the own window"),
            rho_b_option(),
            level_option()};
  }

  std::vector<Switch> switches() const override { return {rho_b_switch()}; }

  Traits traits(const Layout& layout, const Options& options) const override {
    Traits result = Estimator::traits(layout, options);
    result.interval = "sandwich";
    // The pairs of a cross-section number N².
    for (auto& [option, rate] : result.bandwidth_rates) {
      rate = options.number_or("rate", 1.0 / (layout.index_count() + 3)) * (layout.panel() ? 1 : 2);
    }
    result.caveat = fmt::format(
        "The estimator pairwise is bundlesim's addition, and is not in Ouyang and Yang's paper. It "
        "assumes that regressors enter utility only through the indices, that choices vary "
        "smoothly "
        "with those, and that the errors {}. Its bandwidths and the coverage of its intervals rest "
        "on simulations alone.",
        layout.panel() ? "have the same distribution in all of a person's periods"
                       : "are independent of the regressors");
    return result;
  }

  std::string refusal(const Layout& layout, const Options& options) const override {
    if (layout.width(0) == 0) {
      return "pairwise needs a continuous regressor that varies by good, such as a price: without "
             "one, nothing tells the goods' indices apart or sets their scale";
    }
    return parameter_refusal(name(), layout, options.flag("rho_b"));
  }

  std::vector<Quantity> quantities(const Layout& layout, const Options& options) const override {
    return quantities_of(free_parameters(layout, options.flag("rho_b")));
  }

  std::size_t memory(const Layout& layout, std::int64_t people,
                     std::span<const Options> grid) const override {
    const double indices = layout.index_count();
    double columns = 3;
    for (int i = 0; i < indices; ++i) columns += layout.width(i) + layout.common_count();
    const double periods = layout.periods;
    const double rows = static_cast<double>(people) * std::max(periods, periods * periods / 4);
    const auto rho_b = [](const Options& options) { return options.flag("rho_b"); };
    const bool both = std::ranges::any_of(grid, rho_b) && !std::ranges::all_of(grid, rho_b);
    // Each comparison's rows, their copy in the pilot or in floats, and some for work.
    const double copies = indices * (both ? 3 : 2) + 4;
    const double unknowns = columns + indices * (indices + 1);
    return whole_bytes(8 * (rows * columns * copies + 16 * unknowns * unknowns));
  }

  std::vector<Fit> fit(const FitRequest& request) const override {
    const Sample& sample = request.sample;
    if (sample.cluster_count() < 2) {
      return {request.grid.size(), failed_fit("intervals need at least two people or clusters")};
    }
    std::map<bool, Problem> problems;
    std::vector<Fit> fits;
    fits.reserve(request.grid.size());
    for (const Options& options : request.grid) {
      const bool rho_b = options.flag("rho_b");
      try {
        const Problem& problem =
            remembered(problems, rho_b, [&] { return Problem(sample, rho_b); });
        fits.push_back(fit_at(problem, options, request.explain));
      } catch (const Failure& failure) {
        fits.push_back(failure.fit);
      }
    }
    return fits;
  }
};

}  // namespace
}  // namespace bundlesim::pairwise

namespace bundlesim {

std::shared_ptr<const Estimator> make_pairwise() { return std::make_shared<pairwise::Pairwise>(); }

}  // namespace bundlesim
