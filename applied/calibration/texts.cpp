#include "applied/calibration/texts.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "applied/calibration/calibration.hpp"
#include "applied/calibration/round_units.hpp"
#include "applied/calibration/variables.hpp"
#include "applied/fitting/sensitivity.hpp"
#include "designs/language/limits.hpp"
#include "estimators/logit/logit.hpp"
#include "reports/words.hpp"

namespace bundlesim {
namespace {

constexpr int kCalibratedReplications = 100;

/// The key under which a design has the covariates, the sign or the utility of a block.
std::string design_key(const Layout& layout, int block) {
  if (block < layout.goods)
    return layout.separate_slopes ? fmt::format("good{}", block + 1) : "good";
  if (block == layout.index_count()) return "common";
  return layout.goods == 2 ? "bundle" : "bundle" + set_name(layout.indices[block].goods);
}

std::string calibration_description(const Estimation& estimation, const Calibration& calibration,
                                    const Scales& units) {
  const DataSummary& data = estimation.data;
  std::string text =
      fmt::format("Like {}: its regressors, its choice shares and the estimates of {}",
                  data.file_name(), estimation.method.estimator->name());
  if (!calibration.borrowed.empty()) {
    text += fmt::format(" ({} from a logit)", fmt::join(calibration.borrowed, ", "));
  }
  text += fmt::format(". The errors are Gumbel by assumption, which favours {}",
                      (data.layout.panel() ? "" : "the ") + logit_name(data.layout.panel()));
  if (data.clusters > 0) text += ". People are independent, without the clusters of the data";
  const auto rescaled = [](const std::vector<double>& block) {
    return std::ranges::any_of(block, [](double unit) { return unit != 1; });
  };
  if (std::ranges::any_of(units.of, rescaled)) {
    text +=
        ". Some regressors are in other units than in the data, as their names say, and the "
        "coefficients follow them";
  }
  return reports::printable(text);
}

Json data_section(const Sample& sample, const std::string& file) {
  Json section = {{"file", file}, {"decimal", "point"}};
  if (sample.layout.panel()) section.update({{"person", "person"}, {"period", "period"}});
  if (!sample.weights.empty()) section["weight"] = "weight";
  return section;
}

/// All but the regressors and the fixed effects' part that follows them.
void add_utilities(Json& design, const Layout& layout, const Calibration& calibration) {
  design["constants"]["noise"] = calibration.noise;
  design["variables"]["shock"] = {{"per", "choice"}, {"distribution", "gumbel"}};
  Json& utility = design["utility"];
  utility = {{"good", "index"}, {"bundle", "index"}, {"choice", "noise * shock"}};
  for (int i = layout.goods; i < layout.index_count(); ++i) {
    const std::string key = design_key(layout, i);
    design["constants"][key + "_scale"] = calibration.index_weights[i];
    utility[key] = fmt::format("{0} + {1}_scale * (index - {0})",
                               intercept_name(layout.goods, layout.indices[i].goods), key);
  }
  if (!layout.panel() && !layout.separate_slopes) return;
  utility.erase("good");
  for (int j = 1; j <= layout.goods; ++j) {
    std::string formula = layout.panel() ? "index + lasting" : "index";
    if (layout.separate_slopes && j > 1) {
      design["constants"][fmt::format("good{}_scale", j)] = calibration.index_weights[j - 1];
      formula = fmt::format("good{}_scale * ({})", j, formula);
    }
    if (layout.panel()) {
      design["variables"]["taste"] = {{"per", "good"}, {"distribution", "normal"}, {"fixed", true}};
      design["constants"][fmt::format("taste_sd{}", j)] = calibration.taste_spreads[j - 1];
      formula += fmt::format(" + taste_sd{} * taste", j);
    }
    utility[fmt::format("good{}", j)] = formula;
  }
}

Json study_entry(const Method& method, const std::string& label) {
  Json entry = {{"name", method.estimator->name()}};
  if (!label.empty()) entry["label"] = method.estimator->name() + ", " + label;
  for (const OptionSpec& spec : method.estimator->options()) {
    const Value& value = method.options.values().at(spec.name);
    if (value == spec.fallback) continue;
    std::visit([&](const auto& held) { entry[spec.name] = held; }, value);
    if (spec.kind == OptionSpec::Kind::kInteger && entry[spec.name].is_number()) {
      entry[spec.name] = method.options.integer(spec.name);
    }
  }
  return entry;
}

}  // namespace

DesignTexts design_texts(Dataset data, Estimation estimation, const std::string& regressors_file) {
  const Scales units = to_round_units(data.sample, estimation.coefficients);
  const Sample& sample = data.sample;
  const Layout& layout = sample.layout;
  const Calibration calibration = calibrate(data, estimation);
  Json design = {{"description", calibration_description(estimation, calibration, units)},
                 {"goods", layout.goods},
                 {"data", data_section(sample, regressors_file)}};
  if (layout.periods > kMaxDesignPeriods) design["periods"] = kMaxDesignPeriods;
  if (layout.separate_slopes) design["slopes"] = "separate";
  for (int choice = 0; choice < layout.choices(); ++choice) {
    if (std::ranges::count(sample.choice, choice) > 0) continue;
    design["not_offered"].push_back(choice == 0 ? 0 : std::stoi(set_name(choice)));
  }
  for (const char* key : {"constants", "variables", "covariates", "coefficients", "utility"}) {
    design[key] = Json::object();
  }
  for (const auto& [name, value] : calibration.coefficients) design["coefficients"][name] = value;
  add_utilities(design, layout, calibration);
  for (const Normalisation& n : estimation.normalisations) {
    if (n.of_goods() && layout.separate_slopes) {
      design["sign"][design_key(layout, n.index)] = n.sign;
    } else if (n.of_goods()) {
      design["sign"] = n.sign;
    } else {
      design["bundle_sign"]["bundle" + set_name(layout.indices[n.index].goods)] = n.sign;
    }
  }

  SavedVariable lasting{"lasting", 0, false, 0, {}, calibration.lasting};
  for (int j = 1; j <= layout.goods; ++j) lasting.columns.push_back(fmt::format("lasting_{}", j));
  std::vector<std::string> taken = lasting.columns;
  taken.push_back(lasting.name);
  for (const Parameter& parameter : parameters_of(layout)) taken.push_back(parameter.name);
  for (const char* key : {"constants", "variables", "coefficients"}) {
    for (const auto& item : design[key].items()) taken.push_back(item.key());
  }
  std::vector<SavedVariable> variables = saved_variables(sample, units, taken);
  for (const SavedVariable& v : variables) {
    design["covariates"][design_key(layout, v.block)].push_back(v.name);
  }
  if (layout.panel()) variables.push_back(lasting);
  for (const SavedVariable& v : variables) {
    Json& variable = design["variables"][v.name];
    variable = {{"column", v.columns.size() > 1 ? Json(v.columns) : Json(v.name)},
                {"discrete", v.discrete}};
    if (v.jitter > 0) variable["jitter"] = v.jitter;
  }
  return {design, saved_variables_csv(sample, variables), box_widening(sample)};
}

Json calibrated_study(const Estimation& estimation, const std::string& design_file,
                      const std::vector<Method>& methods, double widening) {
  const DataSummary& data = estimation.data;
  Json entries = Json::array();
  for (Method method : methods) {
    const Traits traits = method.traits(data.layout);
    const Traits::Box box = traits.box.value_or(Traits::Box());
    for (const std::string& end : {box.lower, box.upper}) {
      method = method.with(end, widening * method.number_or(end, 0));
    }
    entries.push_back(study_entry(method, ""));
    const bool spared = traits.slow && method.estimator != estimation.method.estimator;
    if (spared || method.bandwidth_options(data.layout).empty()) continue;
    for (const double factor : {0.5, 2.0}) {
      entries.push_back(study_entry(method.with_bandwidths_times(factor, data.layout),
                                    bandwidths_phrase(factor)));
    }
  }
  const Json experiment = {{"design", design_file}, {"n", data.people}, {"estimators", entries}};
  return {{"title", reports::printable("Estimators on data like " + data.file_name())},
          {"description",
           "The design has Gumbel errors, so it favours the logits. The other estimators need no "
           "such assumption."},
          {"replications", kCalibratedReplications},
          {"experiments", Json::array({experiment})}};
}

}  // namespace bundlesim
