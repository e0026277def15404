#include "estimators/pairwise/pairwise.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <map>
#include <utility>

#include "estimators/inference/interval.hpp"
#include "estimators/numeric/batches.hpp"
#include "estimators/numeric/memo.hpp"
#include "estimators/pairwise/cross_effect.hpp"
#include "estimators/pairwise/failure.hpp"
#include "estimators/pairwise/fit.hpp"
#include "estimators/pairwise/windows.hpp"
#include "estimators/parameters.hpp"

namespace bundlesim::pairwise {
namespace {

bool has_bundle_rho(const Layout& layout) {
  return !layout.common.empty() && layout.index_count() > layout.goods;
}

/// A fit without ρ_b, in the shape of one with it. Those coefficients are the last.
Fit lacking_bundle_rho(Fit fit, const Layout& layout, const std::string& failure) {
  const auto kept = std::ssize(free_parameters(layout, false));
  const auto before = std::ssize(fit.estimates);
  fit.estimates.insert(fit.estimates.begin() + kept, parameters_of(layout).size() - kept, {});
  if (!fit.covariance.empty()) {
    const auto size = std::ssize(fit.estimates);
    Eigen::MatrixXd covariance = Eigen::MatrixXd::Constant(size, size, kMissing);
    covariance.topLeftCorner(kept, kept) =
        Eigen::MatrixXd::Map(fit.covariance.data(), before, before).topLeftCorner(kept, kept);
    fit.covariance.assign(covariance.data(), covariance.data() + covariance.size());
  }
  fit.warnings.push_back("rho_b is taken to be 0, since the fit with it fails: " + failure);
  return fit;
}

class Pairwise final : public Estimator {
 public:
  std::string name() const override { return "pairwise"; }
  std::string description() const override {
    return "Local logits on pairs with nearly equal indices; our addition, not the paper's";
  }
  int revision() const override { return 3; }
  bool takes_weights() const override { return true; }
  bool takes_clusters() const override { return true; }

  std::vector<OptionSpec> options() const override {
    return {bandwidth_constant(number_option("c_own", kOwnConstant, 0.01, 100,
                                             "constant of the window on the index whose choice "
                                             "differs within the pair")),
            bandwidth_constant(number_option("c_other", kOtherConstant, 0.01, 100,
                                             "constant of the windows on the other indices")),
            number_option("rate", std::string("auto"), 0, 0.5,
                          "windows shrink as pairs^-rate; auto is 1/(indices + 3)"),
            flag_option("correction", true, "correct the bias by a step to half the own window"),
            rho_b_option(),
            flag_option("cross_effect", false,
                        "also test whether each pair of goods are complements or substitutes"),
            level_option()};
  }

  std::vector<Switch> switches() const override { return {rho_b_switch()}; }

  Traits traits(const Layout& layout, const Options& options) const override {
    Traits result = Estimator::traits(layout, options);
    result.interval = "sandwich";
    // The pairs of a cross-section number N².
    for (auto& [option, rate] : result.bandwidth_rates) {
      rate = options.number_or("rate", usual_rate(layout)) * (layout.panel() ? 1 : 2);
    }
    result.caveat = fmt::format(
        "The estimator pairwise is bundlesim's addition, and is not in Ouyang and Yang's paper. It "
        "assumes that regressors enter utility only through the indices, that choices vary "
        "smoothly with those, and that the errors {}. Its bandwidths and the coverage of its "
        "intervals rest on simulations alone.",
        layout.panel() ? "have the same distribution in all of a person's periods"
                       : "are independent of the regressors");
    result.complements_caveat =
        "This is the cross effect: what one good's index does to the demand for the other, as a "
        "share of what that good's own index does. Correlated tastes do not produce it. It needs "
        "prices, or other covariates of each good, that are unrelated to the tastes for both. It "
        "is bundlesim's addition, and its interval rests on simulations alone.";
    return result;
  }

  std::string refusal(const Layout& layout, const Options& options) const override {
    if (layout.width(0) == 0) {
      return "pairwise needs a continuous regressor that varies by good, such as a price: without "
             "one, nothing tells the goods' indices apart or sets their scale";
    }
    // rho_b is never refused: it is estimated wherever it can be.
    const bool rho_b = options.flag("rho_b") && has_bundle_rho(layout);
    return options.flag("cross_effect") ? "" : parameter_refusal(name(), layout, rho_b);
  }

  std::vector<Quantity> quantities(const Layout& layout, const Options& options) const override {
    std::vector<Quantity> result = quantities_of(free_parameters(layout, options.flag("rho_b")));
    if (options.flag("cross_effect")) {
      std::ranges::move(cross_effect_quantities(layout), std::back_inserter(result));
    }
    return result;
  }

  std::size_t memory(const Layout& layout, std::int64_t people,
                     std::span<const Options> grid) const override {
    const double indices = layout.index_count();
    double columns = 3;
    for (int i = 0; i < indices; ++i) columns += layout.width(i) + layout.common_count();
    const double rows = static_cast<double>(people) * layout.periods;
    const auto rho_b = [](const Options& options) { return options.flag("rho_b"); };
    // The rows with and without ρ_b, the influences and their copies, a listing of a few pairs for
    // each row, and the tables of a batch.
    const double copies = std::ranges::any_of(grid, rho_b) ? 6 : 5;
    const double listed = 8 * std::min(layout.periods, 24) + 4 * indices;
    const double unknowns = columns + indices * (indices + 1);
    return whole_bytes(8 * (rows * (columns * copies + listed) + 16 * unknowns * unknowns));
  }

  std::vector<Fit> fit(const FitRequest& request) const override {
    const Sample& sample = request.sample;
    if (sample.cluster_count() < 2) {
      return {request.grid.size(), failed_fit("intervals need at least two people or clusters")};
    }
    std::map<bool, Problem> problems;
    const auto attempt = [&](const Options& options, bool rho_b) {
      try {
        const auto make = [&] { return Problem(sample, rho_b); };
        return fit_at(remembered(problems, rho_b, make), options, request);
      } catch (const Failure& failure) {
        return failure.fit;
      }
    };
    std::vector<Fit> fits;
    fits.reserve(request.grid.size());
    for (const Options& options : request.grid) {
      const bool rho_b = options.flag("rho_b") && has_bundle_rho(sample.layout);
      Fit& fit = fits.emplace_back(attempt(options, rho_b));
      if (fit.ok() || !rho_b || fit.failure_kind == FailureKind::kSign) continue;
      Fit plain = attempt(options, false);
      if (plain.ok()) fit = lacking_bundle_rho(std::move(plain), sample.layout, fit.failure);
    }
    return fits;
  }
};

}  // namespace
}  // namespace bundlesim::pairwise

namespace bundlesim {

std::shared_ptr<const Estimator> make_pairwise() { return std::make_shared<pairwise::Pairwise>(); }

}  // namespace bundlesim
