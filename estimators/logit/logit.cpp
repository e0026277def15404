#include "estimators/logit/logit.hpp"

#include <optional>

#include "estimators/logit/bundle_logit.hpp"
#include "estimators/logit/complements.hpp"
#include "estimators/logit/cross_check.hpp"
#include "estimators/logit/parametric.hpp"
#include "estimators/numeric/batches.hpp"
#include "estimators/parameters.hpp"

namespace bundlesim {
namespace {

void explain_spells(const Spells& spells, Fit& fit) {
  fit.diagnostics.push_back({"people whose choice changes", 1.0 * spells.people, ""});
  if (spells.split == 0) return;
  fit.diagnostics.push_back({"long histories fitted in parts", 1.0 * spells.split, ""});
}

class Logit final : public ParametricEstimator {
 public:
  explicit Logit(bool conditional) : conditional_(conditional) {}

  std::string name() const override { return logit_name(conditional_); }
  std::string description() const override {
    return conditional_ ? "The conditional logit with fixed effects, a parametric rival in a panel"
                        : "Maximum likelihood for the bundle logit, a parametric rival";
  }
  int revision() const override { return 2; }

  std::vector<OptionSpec> options() const override {
    std::vector<OptionSpec> specs = ParametricEstimator::options();
    if (conditional_) {
      specs.push_back(word_option("effects", {"all", "goods"},
                                  "fixed effects for every good and bundle, or for the goods "
                                  "alone, which leaves each bundle a constant"));
    }
    return specs;
  }

  Traits traits(const Layout& layout, const Options& options) const override {
    Traits result = ParametricEstimator::traits(layout, options);
    if (layout.width(0) == 0) {
      result.caveat =
          "No regressor differs between the goods, so their coefficients are not normalised: they "
          "are log odds, whose sizes rest on the logit's errors.";
    }
    result.complements_caveat =
        conditional_
            ? "It is from a fit with fixed effects for the goods alone (effects=goods), which "
              "absorb lasting tastes. A logit still cannot tell complementarity from correlated "
              "tastes that change between periods."
            : "A logit cannot tell complementarity from correlated tastes: goods look like "
              "complements if those who like one also like the other.";
    return result;
  }

  std::string refusal(const Layout& layout, const Options& options) const override {
    if (conditional_ && !layout.panel()) {
      return "clogit compares a person's periods, and a cross-section has only one; use logit";
    }
    const bool rho_b = options.flag("rho_b");
    if (!rho_b && !quantities(layout, options).empty()) return "";
    return parameter_refusal(name(), layout, rho_b);
  }

  std::size_t memory(const Layout& layout, std::int64_t people,
                     std::span<const Options> grid) const override {
    const double terms = static_cast<double>(parameters_of(layout).size()) + 2 * layout.choices();
    const double lattice = kMostLatticePoints * (16 * terms + 48 * layout.choices()) +
                           32 * terms * layout.choices() * layout.periods;
    return ParametricEstimator::memory(layout, people, grid) +
           (conditional_ ? whole_bytes(lattice) : 0);
  }

 private:
  FixedEffects fixed_effects(const Options& options) const override {
    if (!conditional_) return FixedEffects::kNone;
    return options.word("effects") == "all" ? FixedEffects::kAll : FixedEffects::kGoods;
  }

  Fit fit_at(const FitRequest& request, const Options& options) const override {
    const Sample& sample = request.sample;
    const bool rho_b = options.flag("rho_b");
    const BundleLogit logit(sample, fixed_effects(options), rho_b);
    if (!logit.failure().empty()) return failed_fit(logit.failure());
    Fit fit = normalised_fit(request, options, logit.utilities(), logit.maximum());
    if (!fit.ok()) return fit;
    if (request.explain && conditional_) explain_spells(logit.spells(), fit);
    if (!options.flag("complements") && !(request.complements && options.flag("constants")))
      return fit;

    // A bundle's own fixed effect absorbs its constant.
    std::optional<BundleLogit> refitted;
    if (fixed_effects(options) == FixedEffects::kAll)
      refitted.emplace(sample, FixedEffects::kGoods, rho_b);
    const BundleLogit& judge = refitted ? *refitted : logit;
    add_interactions(
        request, options,
        interactions_of(sample, judge.utilities(), judge.maximum(), options.number("level")), fit);
    check_against_cross_effect(request, judge, fit);
    if (!judge.failure().empty() || judge.t_ratio(judge.normalised(0)) <= 0) {
      fit.notes.emplace_back(
          "Whether the goods are complements is not known, since the fit with effects=goods "
          "fails.");
    }
    return fit;
  }

  bool conditional_;
};

}  // namespace

std::shared_ptr<const Estimator> make_logit() { return std::make_shared<Logit>(false); }
std::shared_ptr<const Estimator> make_clogit() { return std::make_shared<Logit>(true); }

}  // namespace bundlesim
