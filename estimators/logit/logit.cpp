#include "estimators/logit/logit.hpp"

#include <algorithm>

#include "estimators/inference/interval.hpp"
#include "estimators/logit/bundle_logit.hpp"
#include "estimators/logit/complements.hpp"
#include "estimators/logit/conditional.hpp"
#include "estimators/logit/ratios.hpp"
#include "estimators/numeric/batches.hpp"
#include "estimators/parameters.hpp"

namespace bundlesim {
namespace {

void explain_logit(const BundleLogit& logit, const Layout& layout, FixedEffects effects,
                   const std::vector<int>& scaled, Fit& fit) {
  for (const int index : scaled) {
    const std::string& name = layout.indices[index].covariates[0].name;
    const double t = logit.t_ratio(logit.normalised(index));
    fit.diagnostics.push_back({normalised_t_label(name), t, ""});
    if (t < kWeakNormalisation) fit.warnings.push_back(weak_normalisation_warning(name, t));
  }
  if (effects != FixedEffects::kNone) {
    fit.diagnostics.push_back({"people whose choice changes", 1.0 * logit.people_who_change(), ""});
    if (logit.histories_split() == 0) return;
    fit.diagnostics.push_back(
        {"long histories fitted in parts", 1.0 * logit.histories_split(), ""});
  } else if (layout.panel()) {
    fit.warnings.emplace_back(
        "the pooled logit ignores fixed effects: if people's lasting tastes are related to their "
        "regressors, its estimates are biased and its intervals miss; clogit allows for them");
  }
}

class Logit final : public Estimator {
 public:
  explicit Logit(bool conditional) : conditional_(conditional) {}

  std::string name() const override { return logit_name(conditional_); }
  std::string description() const override {
    return conditional_ ? "The conditional logit with fixed effects, a parametric rival in a panel"
                        : "Maximum likelihood for the bundle logit, a parametric rival";
  }
  bool takes_weights() const override { return true; }
  bool takes_clusters() const override { return true; }

  std::vector<OptionSpec> options() const override {
    std::vector<OptionSpec> specs{
        rho_b_option(), level_option(),
        flag_option("constants", false,
                    "also report the constants, in units of the goods' normalised covariate")};
    if (conditional_) {
      specs.push_back(word_option("effects", {"all", "goods"},
                                  "fixed effects for every good and bundle, or for the goods "
                                  "alone, which leaves each bundle a constant"));
    }
    return specs;
  }

  std::vector<Switch> switches() const override {
    return {{Switch::Part::kConstants, "constants"}, rho_b_switch()};
  }

  Traits traits(const Layout& layout, const Options& options) const override {
    Traits result = Estimator::traits(layout, options);
    result.interval = "Wald";
    result.parametric = true;
    result.pools_periods = !conditional_;
    if (layout.width(0) == 0) {
      result.caveat =
          "No regressor differs between the goods, so their coefficients are not normalised: they "
          "are log odds, whose sizes rest on the logit's errors.";
    }
    result.complements_caveat =
        conditional_
            ? "It is from a fit with fixed effects for the goods alone (effects=goods), which "
              "absorb "
              "lasting tastes. A logit still cannot tell complementarity from correlated tastes "
              "that "
              "change between periods."
            : "A logit cannot tell complementarity from correlated tastes: goods look like "
              "complements if those who like one also like the other.";
    return result;
  }

  std::string refusal(const Layout& layout, const Options& options) const override {
    if (conditional_ && !layout.panel()) {
      return "clogit compares a person's periods, and a cross-section has only one; use logit";
    }
    const bool rho_b = options.flag("rho_b");
    if (!rho_b && !reported_constants(layout, options).empty()) return "";
    return parameter_refusal(name(), layout, rho_b);
  }

  std::vector<Quantity> quantities(const Layout& layout, const Options& options) const override {
    std::vector<Quantity> result = quantities_of(free_parameters(layout, options.flag("rho_b")));
    for (const GoodSet owner : reported_constants(layout, options)) {
      result.push_back({intercept_name(layout.goods, owner)});
    }
    return result;
  }

  std::size_t memory(const Layout& layout, std::int64_t people,
                     std::span<const Options> /*grid*/) const override {
    double terms = layout.choices();
    for (int i = 0; i < layout.index_count(); ++i) terms += layout.width(i) + layout.common_count();
    const double lattice = kMostLatticePoints * (16 * terms + 48 * layout.choices()) +
                           32 * terms * layout.choices() * layout.periods;
    return whole_bytes(8 * terms * static_cast<double>(people) * (layout.periods + 3) +
                       (conditional_ ? lattice : 0));
  }

  std::vector<Fit> fit(const FitRequest& request) const override {
    std::vector<Fit> fits;
    fits.reserve(request.grid.size());
    for (const Options& options : request.grid) fits.push_back(fit_at(request, options));
    return fits;
  }

 private:
  FixedEffects fixed_effects(const Options& options) const {
    if (!conditional_) return FixedEffects::kNone;
    return options.word("effects") == "all" ? FixedEffects::kAll : FixedEffects::kGoods;
  }

  std::vector<GoodSet> reported_constants(const Layout& layout, const Options& options) const {
    if (!options.flag("constants")) return {};
    return constants_beside(fixed_effects(options), layout.goods);
  }

  Fit fit_at(const FitRequest& request, const Options& options) const {
    const Sample& sample = request.sample;
    const Layout& layout = sample.layout;
    if (!sample.clusters.empty() && sample.cluster_count() < 2) {
      return failed_fit("clustered errors need at least two clusters");
    }
    const BundleLogit logit(sample, fixed_effects(options), options.flag("rho_b"));
    if (!logit.failure().empty()) return failed_fit(logit.failure());

    std::vector<LogitRatio> ratios;
    std::vector<int> scaled;
    const auto add = [&](int position, int index) {
      ratios.push_back({position, logit.normalised(index)});
      if (ratios.back().by >= 0 && std::ranges::count(scaled, index) == 0) scaled.push_back(index);
    };
    for (int k = 0; k < std::ssize(logit.parameters()); ++k) {
      const int index = logit.parameters()[k].index;
      add(k, index < layout.goods ? 0 : index);
    }
    for (const GoodSet owner : reported_constants(layout, options)) add(logit.constant(owner), 0);
    for (const int index : scaled) {
      if (logit.t_ratio(logit.normalised(index)) > 0) continue;
      return wrong_sign_fit(layout.indices[index].covariates[0].name);
    }

    Fit fit = ratios_fit(sample, logit.maximum(), ratios, options.number("level"));
    if (request.explain) {
      explain_logit(logit, layout, fixed_effects(options), scaled, fit);
    } else {
      fit.covariance.clear();
      for (Estimate& estimate : fit.estimates) estimate.p_value = kMissing;
    }
    if (request.complements && options.flag("constants")) {
      // A bundle's own fixed effect would absorb its constant.
      add_logit_complements(sample, conditional_ ? FixedEffects::kGoods : FixedEffects::kNone,
                            options, fit);
    }
    return fit;
  }

  bool conditional_;
};

}  // namespace

std::shared_ptr<const Estimator> make_logit() { return std::make_shared<Logit>(false); }
std::shared_ptr<const Estimator> make_clogit() { return std::make_shared<Logit>(true); }

}  // namespace bundlesim
