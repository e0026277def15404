#include "estimators/matching/matching_estimator.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "estimators/inference/interval.hpp"
#include "estimators/matching/choice.hpp"
#include "estimators/matching/explain.hpp"
#include "estimators/matching/interaction.hpp"
#include "estimators/matching/sweep_draws.hpp"
#include "estimators/numeric/batches.hpp"
#include "estimators/numeric/distinct.hpp"
#include "estimators/pairwise/pairwise.hpp"
#include "estimators/parameters.hpp"

namespace bundlesim {
namespace {

Fit fit_point(Procedure& procedure, const FitRequest& request, const Options& options,
              const Resamples& resamples, BandwidthChoice& choice) {
  const Sample& sample = request.sample;
  const Layout& layout = sample.layout;
  const DrawTuning draw_tuning = read_draw_tuning(options, layout, sample.people());
  const std::vector<std::string> chosen = chosen_constants(layout, options);
  const std::string& test = options.word("interaction_test");
  if (draw_tuning.count > 0 || test != "none" || !chosen.empty()) {
    if (const std::string reason = cluster_refusal(sample); !reason.empty())
      return failed_fit(reason);
  }
  Fit fit;
  const Options settled = choice.settle(options, procedure, fit);
  Tuning tuning = read_tuning(settled, layout, sample.people());
  tuning.search.searches = read_searches(options, request.thorough);
  for (int s = 0; s < procedure.steps(); ++s) {
    const StepEstimate& step = procedure.estimate(s, tuning);
    if (!step.optimum.theta.empty() || (s >= tuning.beta_steps && test != "none")) {
      if (const std::string& fault = procedure.fault(s, tuning); !fault.empty())
        return failed_fit(fault);
    }
    if (!step.optimum.theta.empty() && step.optimum.flat(tuning.search.range)) {
      return failed_fit("no matched pair tells values of " + step_name(layout, s) + " apart");
    }
    if (std::isnan(fit.criterion)) fit.criterion = step.criterion;
  }

  std::vector<Coefficients> by_step;
  if (draw_tuning.count > 0) by_step = procedure.redraw(tuning, draw_tuning, resamples);
  Draws draws(by_step.size());
  for (const Parameter& parameter : matched_parameters(layout)) {
    const int s = step_of(layout, parameter.index);
    const int k = parameter.column - 1;
    const Optimum& optimum = procedure.estimate(s, tuning).optimum;
    Estimate& estimate = fit.estimates.emplace_back();
    estimate.value = optimum.theta[k];
    estimate.at_edge = optimum.at_edge(k, tuning.search.range);
    for (std::size_t draw = 0; draw < draws.size(); ++draw)
      draws[draw].push_back(by_step[draw][s][k]);
  }
  set_intervals(fit, draws, draw_tuning.shrink(), options);

  // A test keeps the default of a chosen constant, which has seen the half that it tests on.
  if (test != "none") {
    const std::vector<Estimate> tests =
        test == "split"
            ? test_interactions_split(sample, options, request.stream)
            : test_interactions(sample, procedure.coefficients(procedure.steps(), tuning), options,
                                request.stream);
    fit.estimates.insert(fit.estimates.end(), tests.begin(), tests.end());
  }
  for (const std::string& name : chosen) fit.estimates.push_back({settled.number(name)});
  explain_steps(procedure, tuning, request.explain, fit);
  if (request.explain) {
    set_p_values(fit, draws, draw_tuning.shrink(), options);
    fit.covariance = covariance_of_draws(fit.estimates, draws, options);
  }
  return fit;
}

int most_draws(const Layout& layout, const Options& options) {
  return std::max(options.integer("bootstrap"),
                  chosen_constants(layout, options).empty() ? 0 : kChoiceDraws);
}

/// The most that one grid point holds. At most half of all pairs differ in a choice.
double point_bytes(const Layout& layout, double people, const Options& options) {
  const double rows = people * layout.periods;
  const double term_pairs = (layout.panel() ? rows * layout.periods : rows * rows) / 4;
  const int draws = most_draws(layout, options);
  const bool sorted = read_structure(options).hull.has_value();
  double held = 0;
  double passing = 0;
  double columns = layout.common_count();
  for (const StepPlan& plan : plan_steps(layout, {})) {
    const auto terms = static_cast<double>(plan.size());
    const double pairs = terms * term_pairs;
    const int width = layout.width(plan.front().index);
    columns += terms * width;
    held += terms * rows * (64 + 8 * width);
    if (width <= 2 && sorted) {
      held += 8 * pairs;
      const double segments = std::min(pairs / 16, 4.2 * std::sqrt(pairs)) + 1;
      passing =
          std::max(passing, 12 * pairs + 8 * segments * std::min(draws + kLanes, kSweepDraws));
    } else {
      const double each = pairs * evolution_pair_bytes(width - 1);
      passing = std::max(passing, 8 * pairs + std::max(each, std::min(kBatchBytes, each * draws)));
    }
  }
  if (!chosen_constants(layout, options).empty()) {
    const Options pilot(make_pairwise()->options());
    const auto bytes =
        make_pairwise()->memory(layout, static_cast<std::int64_t>(people), {&pilot, 1});
    passing = std::max(passing, static_cast<double>(bytes));
  }
  const bool tested = options.word("interaction_test") != "none";
  const double counts =
      people * (draws + (tested ? options.integer("test_draws") : 0) + 4 * kLanes);
  return (tested ? 1.25 : 1) * held + passing + counts + 8 * rows * columns * (layout.goods + 3);
}

std::string interaction_test_caveat(const Layout& layout) {
  std::vector<std::string> columns;
  for (int i = layout.goods; i < layout.index_count(); ++i) {
    for (const Covariate& c : layout.indices[i].covariates) columns.push_back(c.name);
  }
  return fmt::format(
      "The test sees only an interaction that moves with {}. Goods that are complements or "
      "substitutes by a constant amount go undetected, however strong that is.",
      fmt::join(columns, ", "));
}

class MatchingEstimator final : public Estimator {
 public:
  explicit MatchingEstimator(bool panel) : panel_(panel) {}

  std::string name() const override { return panel_ ? "ms" : "mrc"; }
  std::string description() const override {
    return panel_ ? "Maximum score for a panel, with the numerical bootstrap"
                  : "Maximum rank correlation for a cross-section, with the bootstrap";
  }
  int revision() const override { return panel_ ? 2 : 3; }
  bool takes_clusters() const override { return true; }
  std::vector<OptionSpec> options() const override { return matching_options(panel_); }

  std::vector<Switch> switches() const override {
    return {Estimator::switches().front(),
            {Switch::Part::kTests, "interaction_test", std::string("none"), std::string("split")}};
  }

  Traits traits(const Layout& layout, const Options& options) const override {
    Traits result = Estimator::traits(layout, options);
    if (panel_ != layout.panel()) return result;  // It refuses such samples.
    if (panel_ && result.draws > 0) result.resampling = "numerical bootstrap";
    result.box = {"lower", "upper"};
    if (result.draws > 0) result.draws_box = {"bootstrap_lower", "bootstrap_upper"};
    for (auto& [option, rate] : result.bandwidth_rates) {
      rate = bandwidth_rate(options, layout, option == "c1" || option == "c3");
    }
    result.matching = {options.flag("beta_match_common"), options.flag("gamma_match_common")};
    result.robust_scale = read_scale(options) == Scale::kRobust;
    if (result.draws > 0 && !chosen_constants(layout, options).empty()) {
      result.caveat = result.study_caveat =
          "Intervals at a chosen bandwidth allow for neither the choice nor the bias that it "
          "accepts. In our simulations, 95% intervals mostly covered about 0.9 of the time, but "
          "only 0.7–0.8 for beta where the regressors depend on one another.";
    } else if (result.interval == "basic") {
      result.caveat = fmt::format(
          "These intervals are too often wrong: in our simulations the default 95% intervals of "
          "MRC and MS covered beta only 0.76–0.92 of the time. --estimator {} --recommended gives "
          "sounder ones.",
          name());
    }
    result.test_caveat = interaction_test_caveat(layout);
    return result;
  }

  std::string refusal(const Layout& layout, const Options& options) const override {
    if (panel_ && !layout.panel()) {
      return "ms compares a person's periods, and a cross-section has only one; use mrc";
    }
    if (!panel_ && layout.panel()) {
      return "mrc compares people, which the fixed effects of a panel rule out; use ms";
    }
    if (options.word("interaction_test") != "none" && layout.index_count() == layout.goods) {
      return "the interaction test needs a covariate of the bundle";
    }
    if (quantities(layout, options).empty()) {
      return name() +
             " has nothing to estimate: each index has only its normalised covariate, and "
             "matching removes the common regressors; lad estimates their rho";
    }
    for (int index = 0; index < layout.index_count(); ++index) {
      if (layout.width(index) > 2 && options.word("search") == "brent") {
        return "Brent's search needs one free coefficient in each index";
      }
    }
    return matching_option_refusal(options);
  }

  std::vector<Quantity> quantities(const Layout& layout, const Options& options) const override {
    std::vector<Quantity> result = quantities_of(matched_parameters(layout));
    const bool tested = options.word("interaction_test") != "none";
    for (int index = layout.goods; tested && index < layout.index_count(); ++index) {
      const std::string bundle = layout.goods == 2 ? "" : set_name(layout.indices[index].goods);
      result.push_back({"interaction" + bundle, Quantity::Kind::kTest});
    }
    for (const std::string& constant : chosen_constants(layout, options))
      result.push_back(
          {constant, Quantity::Kind::kValue, "bandwidth constant, chosen from the sample"});
    return result;
  }

  std::size_t memory(const Layout& layout, std::int64_t people,
                     std::span<const Options> grid) const override {
    double most = 0;
    double draws = 0;
    for (const Options& options : grid) {
      most = std::max(most, point_bytes(layout, static_cast<double>(people), options));
      draws += options.number("bootstrap");
    }
    return whole_bytes(most + 64 * draws * layout.index_count());
  }

  std::vector<Fit> fit(const FitRequest& request) const override {
    const std::span<const Options> grid = request.grid;
    int draws = 0;
    for (const Options& options : grid)
      draws = std::max(draws, most_draws(request.sample.layout, options));
    const Resamples resamples(request.stream, request.sample, draws);
    BandwidthChoice choice(request, resamples);

    std::vector<Fit> fits(grid.size());
    const Distinct structures =
        distinct(grid.size(), [&](int p) { return read_structure(grid[p]); });
    for (int kind = 0; kind < structures.kinds(); ++kind) {
      Procedure procedure(request.sample, read_structure(grid[structures.first[kind]]),
                          request.stream);
      for (std::size_t p = 0; p < grid.size(); ++p) {
        if (structures.kind[p] == kind)
          fits[p] = fit_point(procedure, request, grid[p], resamples, choice);
      }
    }
    return fits;
  }

 private:
  bool panel_;
};

}  // namespace

std::shared_ptr<const Estimator> make_mrc() { return std::make_shared<MatchingEstimator>(false); }
std::shared_ptr<const Estimator> make_ms() { return std::make_shared<MatchingEstimator>(true); }

}  // namespace bundlesim
