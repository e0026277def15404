#include "estimators/logit/parametric.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "estimators/inference/interval.hpp"
#include "estimators/logit/complements.hpp"
#include "estimators/numeric/batches.hpp"
#include "estimators/parameters.hpp"

namespace bundlesim {
namespace {

std::vector<GoodSet> reported_constants(const Layout& layout, const Options& options,
                                        FixedEffects effects) {
  if (!options.flag("constants")) return {};
  return constants_beside(effects, layout.goods);
}

/// In the order of the quantities. A good's constant is in the units of its own index, and
/// a bundle's in those of the first good.
std::vector<LogitRatio> reported_ratios(const Layout& layout, const Options& options,
                                        FixedEffects effects, const LinearUtilities& utilities) {
  const std::vector<int>& unit = utilities.normalised;
  std::vector<LogitRatio> ratios;
  ratios.reserve(utilities.parameters.size());
  for (const Parameter& parameter : utilities.parameters) {
    ratios.push_back({static_cast<int>(ratios.size()), unit[parameter.index]});
  }
  for (const GoodSet owner : reported_constants(layout, options, effects)) {
    const int index = std::has_single_bit(owner) ? std::countr_zero(owner) : 0;
    ratios.push_back({utilities.constants[owner], unit[index]});
  }
  for (int j = 1; j < layout.goods; ++j) {
    if (unit[j] != unit[0]) ratios.push_back({unit[j], unit[0]});
  }
  return ratios;
}

/// "a", "a or b", "a, b or c".
std::string listed_with(const std::vector<std::string>& items, const char* word) {
  std::string text;
  for (const std::string& item : items) {
    if (!text.empty()) text += &item == &items.back() ? fmt::format(" {} ", word) : ", ";
    text += item;
  }
  return text;
}

/// Or "" if every set occurs. `bases` are the reported coefficients that are fixed at zero.
std::string missing_sets_remark(const Layout& layout, const ChoiceSets& occurring,
                                const std::vector<std::string>& bases) {
  std::vector<std::string> missing;
  for (int choice = 0; choice < layout.choices(); ++choice) {
    if (!occurring[choice]) missing.push_back(choice == 0 ? "none" : good_label(layout, choice));
  }
  if (missing.empty()) return "";
  std::string text =
      fmt::format("The choice is never {}, so the fit is over the other sets of goods.",
                  listed_with(missing, "or"));
  if (bases.empty()) return text;
  return fmt::format(
      "{} Those settle only differences, so {} {} fixed at 0, and the like coefficients of other "
      "goods are measured from there.",
      text, listed_with(bases, "and"), bases.size() == 1 ? "is" : "are");
}

}  // namespace

std::vector<OptionSpec> ParametricEstimator::options() const {
  return {rho_b_option(), level_option(),
          flag_option("constants", false,
                      "also report the constants, in units of the goods' normalised covariate"),
          flag_option("complements", false,
                      "also report each pair's interaction, and test that it is zero")};
}

std::vector<Switch> ParametricEstimator::switches() const {
  return {{Switch::Part::kConstants, "constants"}, rho_b_switch()};
}

Traits ParametricEstimator::traits(const Layout& layout, const Options& options) const {
  Traits result = Estimator::traits(layout, options);
  result.interval = "Wald";
  result.parametric = true;
  result.pools_periods = fixed_effects(options) == FixedEffects::kNone;
  return result;
}

std::vector<Quantity> ParametricEstimator::quantities(const Layout& layout,
                                                      const Options& options) const {
  std::vector<Quantity> result = quantities_of(free_parameters(layout, options.flag("rho_b")));
  for (const GoodSet owner : reported_constants(layout, options, fixed_effects(options))) {
    result.push_back({intercept_name(layout.goods, owner)});
  }
  for (int j = 1; j < layout.goods && layout.separate_slopes && layout.width(0) > 0; ++j) {
    result.push_back(
        {fmt::format("scale{}", j + 1), Quantity::Kind::kValue,
         fmt::format("size of the slope of {}, over that of {}",
                     layout.indices[j].covariates[0].name, layout.indices[0].covariates[0].name)});
  }
  for (const auto& more : {own_quantities(), interaction_quantities(layout, options)}) {
    result.insert(result.end(), more.begin(), more.end());
  }
  return result;
}

std::size_t ParametricEstimator::memory(const Layout& layout, std::int64_t people,
                                        std::span<const Options> /*grid*/) const {
  double terms = layout.choices();
  for (int i = 0; i < layout.index_count(); ++i) terms += layout.width(i) + layout.common_count();
  return whole_bytes(8 * terms * static_cast<double>(people) * (2 * layout.periods + 3));
}

std::vector<Fit> ParametricEstimator::fit(const FitRequest& request) const {
  if (!request.sample.clusters.empty() && request.sample.cluster_count() < 2) {
    return {request.grid.size(), failed_fit("clustered errors need at least two clusters")};
  }
  std::vector<Fit> fits;
  fits.reserve(request.grid.size());
  for (const Options& options : request.grid) fits.push_back(fit_at(request, options));
  return fits;
}

Fit ParametricEstimator::normalised_fit(const FitRequest& request, const Options& options,
                                        const LinearUtilities& utilities,
                                        const LogitMaximum& maximum) const {
  const FixedEffects effects = fixed_effects(options);
  const Layout& layout = request.sample.layout;
  std::vector<LogitRatio> ratios = reported_ratios(layout, options, effects, utilities);
  const std::vector<Quantity> names = quantities(layout, options);
  std::vector<std::string> bases;
  for (std::size_t q = 0; q < ratios.size(); ++q) {
    if (utilities.standing[ratios[q].of] != LinearUtilities::Standing::kBase) continue;
    bases.push_back(names[q].name);
  }
  for (int k = utilities.count(); k < maximum.coefficients.size(); ++k) ratios.push_back({k, -1});
  Fit result = ratios_fit(request.sample, maximum, ratios, options.number("level"));

  for (int i = 0; i < layout.index_count(); ++i) {
    const int unit = utilities.normalised[i];
    const auto uses_it = [&](const LogitRatio& r) { return r.by == unit || r.of == unit; };
    if (unit < 0 || owner_of_slopes(layout, i) != i || !utilities.is_free(unit) ||
        std::ranges::none_of(ratios, uses_it)) {
      continue;
    }
    const std::string& column = layout.indices[i].covariates[0].name;
    const double t = maximum.t_ratio(unit);
    if (!(t > 0)) return wrong_sign_fit(column);
    if (request.explain) result.diagnostics.push_back({normalised_t_label(column), t, ""});
    if (t < kWeakNormalisation)
      result.warnings.push_back(weak_normalisation_warning(column, t, name()));
  }
  if (std::string remark = missing_sets_remark(layout, utilities.occurring, bases);
      !remark.empty()) {
    // Of the two, a study keeps only warnings.
    (request.explain ? result.notes : result.warnings).push_back(std::move(remark));
  }
  if (request.explain && effects == FixedEffects::kNone && layout.panel()) {
    result.warnings.push_back(fmt::format(
        "the pooled {} ignores fixed effects: if people's lasting tastes are related to their "
        "regressors, its estimates are biased and its intervals miss",
        name()));
  }
  if (request.explain) return result;
  result.covariance.clear();
  for (Estimate& estimate : result.estimates) estimate.p_value = kMissing;
  return result;
}

}  // namespace bundlesim
