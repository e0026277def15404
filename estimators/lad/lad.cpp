#include "estimators/lad/lad.hpp"

#include <cmath>

#include "estimators/first_stage/first_stage.hpp"
#include "estimators/inference/interval.hpp"
#include "estimators/inference/resamples.hpp"
#include "estimators/lad/criterion.hpp"
#include "estimators/lad/draws.hpp"
#include "estimators/numeric/batches.hpp"
#include "estimators/numeric/distinct.hpp"
#include "estimators/numeric/memo.hpp"
#include "estimators/parameters.hpp"
#include "estimators/search/restarts.hpp"

namespace bundlesim {
namespace {

/// What decides the estimates, given the first stage.
struct SecondStage {
  SecondStage(const Options& options, const Layout& layout)
      : form{options.flag("rho_b"),
             options.word("loss") == "debiased" ? LadLoss::kDebiased : LadLoss::kPlain},
        search(read_search(options, Search::Method::kEvolution)) {
    const std::string& silence = options.word("silence");
    form.charged = silence == "charged" || (silence == "auto" && form.rho_b && layout.goods == 2);
  }

  LadForm form;
  Search search;

  auto operator<=>(const SecondStage&) const = default;
};

/// The most that one fit holds, without its draws.
double lad_bytes(const Layout& layout, double people, const Options& options) {
  const double rows = layout.panel() ? people * layout.periods * (layout.periods - 1) / 2 : people;
  const double pairs = layout.panel() ? rows : rows * rows / 2;
  double columns = 0;
  for (int i = 0; i < layout.index_count(); ++i) columns += layout.width(i) + layout.common_count();
  const double all_pairs = 4.5 * (columns + 2 * layout.choices()) * pairs;
  const double folds = 2.5 * std::min<double>(all_pairs, SignCriterion::kMaxFoldBytes);
  return folds + 8 * rows * (10 * columns + (12 + 2 * options.number("starts")) * layout.choices());
}

/// LAD on one sample at one first stage. Grid points that differ only in their intervals share all.
class LadFits {
 public:
  LadFits(const FitRequest& request, const Regression& regression,
          const FirstStageSettings& settings)
      : request_(request),
        stage_(tune_first_stage(settings, regression, request.stream.fork("tuning"))),
        fitted_(stage_.fit(regression, request.stream.fork("first stage"))) {}

  Fit at(const Options& options) {
    SecondStage second(options, request_.sample.layout);
    second.search.searches = read_searches(options, request_.thorough);
    Fit fit = remembered(fits_, second, [&] { return estimate(second); });
    const int count = options.integer("bootstrap");
    if (!fit.ok() || count == 0) return fit;
    if (const std::string reason = cluster_refusal(request_.sample); !reason.empty())
      return failed_fit(reason);
    second.search.searches = 1;
    const Draws& draws =
        remembered(draws_, {second, count}, [&] { return redraw(second, options); });
    if (std::ranges::any_of(draws, &Point::empty)) {
      return failed_fit("the first stage is not finite in a bootstrap draw");
    }
    set_intervals(fit, draws, 1, options);
    if (request_.explain) {
      set_p_values(fit, draws, 1, options);
      fit.covariance = covariance_of_draws(fit.estimates, draws, options);
      fit.warnings.emplace_back("no theory stands behind LAD's bootstrap intervals");
    }
    return fit;
  }

 private:
  Fit estimate(const SecondStage& second) const {
    if (!usable_first_stage(fitted_)) return failed_fit("the first stage is not finite");
    LadCriterion criterion(request_.sample, fitted_, second.form);
    const Optimum optimum = criterion.minimise(second.search, request_.stream.fork("search"));
    const Range& range = second.search.range;
    if (optimum.flat(range)) return failed_fit("the criterion is flat over the whole search box");
    Fit fit;
    fit.criterion = criterion.value_of(optimum.loss);
    if (request_.explain) fit.diagnostics = stage_.tuning;
    if (request_.explain && second.form.rho_b && !second.form.charged) {
      fit.warnings.emplace_back(
          "with rho_b free and silence not charged, the criterion tends to be least at the edge of "
          "the box");
    }
    const std::vector<Parameter> parameters =
        free_parameters(request_.sample.layout, second.form.rho_b);
    std::vector<std::string> names;
    for (int k = 0; k < std::ssize(parameters); ++k) {
      names.push_back(parameters[k].name);
      fit.estimates.push_back({.value = optimum.theta[k], .at_edge = optimum.at_edge(k, range)});
      if (!request_.explain) continue;
      fit.curves.push_back(trace_curve(criterion.losses(), optimum.theta, k, range, fit.criterion,
                                       criterion.unit()));
      fit.curves.back().parameter = parameters[k].name;
    }
    report_search(optimum, range, names, "", request_.explain, fit);
    return fit;
  }

  /// A draw whose first stage fails is empty.
  Draws redraw(const SecondStage& second, const Options& options) const {
    const Sample& sample = request_.sample;
    const int count = options.integer("bootstrap");
    Draws draws(count);
    for_each_within_memory(
        count, lad_bytes(sample.layout, sample.people(), options), [&](int draw) {
          draws[draw] =
              refit_lad(sample, stage_, second.form, second.search, request_.stream, draw);
          if (request_.on_draw) request_.on_draw();
        });
    return draws;
  }

  const FitRequest& request_;
  FirstStage stage_;
  Eigen::MatrixXd fitted_;
  std::map<SecondStage, Fit> fits_;
  std::map<std::pair<SecondStage, int>, Draws> draws_;
};

class Lad final : public Estimator {
 public:
  std::string name() const override { return "lad"; }
  std::string description() const override {
    return "Least absolute deviations on fitted choice probabilities; also estimates rho";
  }
  int revision() const override { return 2; }
  bool takes_clusters() const override { return true; }
  bool minimises() const override { return true; }

  std::vector<OptionSpec> options() const override {
    std::vector<OptionSpec> specs{
        word_option("loss", {"debiased", "plain"}, "a wrong sign costs 2|dp|, or 2"),
        rho_b_option(),
        word_option("silence", {"auto", "free", "charged"},
                    "a pair that predicts nothing costs nothing, as in the paper, or the mean "
                    "loss; auto charges it when rho_b is set, for two goods")};
    for (const auto& more : {first_stage_options(), search_options(), bootstrap_options(0)}) {
      specs.insert(specs.end(), more.begin(), more.end());
    }
    return specs;
  }

  std::vector<Switch> switches() const override {
    return {Estimator::switches().front(), rho_b_switch()};
  }

  Traits traits(const Layout& layout, const Options& options) const override {
    Traits result = Estimator::traits(layout, options);
    result.box = {"lower", "upper"};
    result.robust_scale = read_scale(options) == Scale::kRobust;
    result.slow = true;
    if (read_first_stage(options, layout).method != FirstStageSettings::Method::kKernel) {
      result.bandwidth_rates.clear();
    }
    double continuous = 0;
    const auto count = [&](const std::vector<Covariate>& covariates) {
      for (const Covariate& c : covariates) continuous += c.discrete ? 0 : layout.panel() ? 2 : 1;
    };
    for (const Index& index : layout.indices) count(index.covariates);
    count(layout.common);
    for (auto& [option, rate] : result.bandwidth_rates) {
      rate = 1 / (2 * options.number("order") + continuous);
    }
    return result;
  }

  std::string refusal(const Layout& layout, const Options& options) const override {
    std::string reason = parameter_refusal(name(), layout, options.flag("rho_b"));
    if (!reason.empty()) return reason;
    if (options.word("silence") == "charged" && layout.goods > 2)
      return "silence can be charged only with two goods";
    if (options.integer("order") % 2 != 0) return "order must be even";
    return range_refusal(SecondStage(options, layout).search.range);
  }

  std::vector<Quantity> quantities(const Layout& layout, const Options& options) const override {
    return quantities_of(free_parameters(layout, options.flag("rho_b")));
  }

  std::size_t memory(const Layout& layout, std::int64_t people,
                     std::span<const Options> grid) const override {
    double most = 0;
    for (const Options& options : grid) {
      const double each = lad_bytes(layout, static_cast<double>(people), options);
      most = std::max({most, each, std::min(kBatchBytes, each * options.number("bootstrap"))});
    }
    return whole_bytes(most);
  }

  std::vector<Fit> fit(const FitRequest& request) const override {
    const std::span<const Options> grid = request.grid;
    const Regression regression(request.sample);
    if (regression.rows() < 2) return {grid.size(), failed_fit("there are too few pairs")};
    const auto settings = [&](int p) { return read_first_stage(grid[p], request.sample.layout); };
    const Distinct stages = distinct(grid.size(), settings);
    std::vector<Fit> fits(grid.size());
    for (int kind = 0; kind < stages.kinds(); ++kind) {
      LadFits shared(request, regression, settings(stages.first[kind]));
      for (std::size_t p = 0; p < grid.size(); ++p) {
        if (stages.kind[p] == kind) fits[p] = shared.at(grid[p]);
      }
    }
    return fits;
  }
};

}  // namespace

std::shared_ptr<const Estimator> make_lad() { return std::make_shared<Lad>(); }

}  // namespace bundlesim
