#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "applied/fitting/blocks.hpp"
#include "applied/output.hpp"
#include "applied/remarks/caveats.hpp"
#include "reports/words.hpp"

// NaN, for what was not computed, is written as null.
namespace bundlesim {
namespace {

Json with_estimate_fields(Json object, const Estimate& e) {
  object["estimate"] = e.value;
  object["standard_error"] = e.standard_error;
  object["lower"] = e.lower;
  object["upper"] = e.upper;
  object["p_value"] = e.p_value;
  return object;
}

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json coefficient_json(const DataSummary& data, const Coefficient& c) {
  Json object = with_estimate_fields({{"name", c.parameter.name},
                                      {"utility", owner_of(data, c.parameter)},
                                      {"columns", columns_of(data.layout, c.parameter)}},
                                     c.estimate);
  object["regressor"] = reports::joined(columns_of(data.layout, c.parameter), ", ");
  object["at_edge"] = c.estimate.at_edge;
  object["box"] = Json::array({c.box_lower, c.box_upper});
  return object;
}

/// The first `count` entries of a row, which are unknown where the estimation has no covariance.
Json covariance_row(const Estimation& estimation, int row, int count) {
  Json entries = Json::array();
  for (int column = 0; column < count; ++column) {
    entries.push_back(estimation.covariance.size() > 0 ? estimation.covariance(row, column)
                                                       : kMissing);
  }
  return entries;
}

void add_constants_json(const Estimation& estimation, Json& json) {
  const std::vector<std::string>& goods = estimation.data.goods;
  int row = static_cast<int>(estimation.coefficients.size());
  const int count = row + static_cast<int>(estimation.constants.size());
  for (const UtilityConstant& c : estimation.constants) {
    json["constants"].push_back(with_estimate_fields(
        {{"name", c.name}, {"utility", goods_label(c.goods, goods)}}, c.estimate));
    json["constants"].back()["regressor"] = "(constant)";
    json["constants"].back()["covariance"] = covariance_row(estimation, row++, count);
  }
  for (const Complementarity& c : estimation.complements) {
    json["complements"].push_back(with_estimate_fields(
        {{"bundle", goods_label(c.goods, goods)}, {"reading", c.reading}}, c.estimate));
  }
}

Json bandwidth_fit_json(const Estimation& estimation, const BandwidthFit& fit) {
  Json object = {{"factor", fit.factor},
                 {"options", Json::object()},
                 {"failure", text_or_null(fit.failure)},
                 {"coefficients", Json::array()}};
  for (const OptionSpec& spec : estimation.method.bandwidth_options(estimation.data.layout)) {
    object["options"][spec.name] = fit.options.number(spec.name);
  }
  for (std::size_t k = 0; k < fit.estimates.size(); ++k) {
    object["coefficients"].push_back(with_estimate_fields(
        {{"name", estimation.coefficients[k].parameter.name}}, fit.estimates[k]));
  }
  return object;
}

Json normalisation_json(const DataSummary& data, const Normalisation& n) {
  return {{"utility", owner_of(data, n.parameter())},
          {"columns", columns_of(data.layout, n.parameter())},
          {"sign", n.sign},
          {"basis", n.basis == Normalisation::Basis::kGiven       ? "given"
                    : n.basis == Normalisation::Basis::kCriterion ? "criterion"
                    : n.basis == Normalisation::Basis::kLogit     ? "logit"
                                                                  : "assumed"},
          {"criterion", n.criterion},
          {"criterion_of_other_sign", n.rival_criterion},
          {"t_ratio", n.t_ratio}};
}

/// Of a parametric estimator, or null. Its parameters are those reported, and one scale in place of
/// each normalised coefficient.
Json likelihood_json(const Estimation& estimation) {
  if (!estimation.method.traits(estimation.data.layout).parametric) return {};
  const auto estimated = [](const auto& item) { return !std::isnan(item.estimate.value); };
  const auto is_parameter = [&](const auto& item) {
    return item.quantity.kind == Quantity::Kind::kValue && estimated(item);
  };
  const auto count = std::ssize(estimation.normalisations) +
                     std::ranges::count_if(estimation.coefficients, estimated) +
                     std::ranges::count_if(estimation.constants, estimated) +
                     std::ranges::count_if(estimation.quantities, is_parameter);
  const bool all_reported = estimation.method.is_on(Switch::Part::kConstants);
  return {{"log", estimation.criterion}, {"parameters", all_reported ? Json(count) : Json()}};
}

Json data_json(const Estimation& estimation) {
  const DataSummary& data = estimation.data;
  Json choices = Json::object();
  Json shares;
  for (int choice = 0; choice < data.layout.choices(); ++choice) {
    choices[goods_label(choice, data.goods)] = data.choice_counts[choice];
    if (estimation.weighted_shares.empty()) continue;
    shares[goods_label(choice, data.goods)] = estimation.weighted_shares[choice];
  }
  return {{"file", data.source},
          {"people", data.people},
          {"rows", data.rows},
          {"periods", data.layout.periods},
          {"rows_missing", data.rows_missing},
          {"people_seen_once", data.people_seen_once},
          {"choices", choices},
          {"discrete", discrete_names(data.layout)},
          {"cluster", text_or_null(data.cluster_column)},
          {"clusters", data.clusters > 0 ? Json(data.clusters) : Json()},
          {"weight", text_or_null(data.weight_column)},
          {"weighted_shares", shares}};
}

}  // namespace

std::string estimation_json(const Estimation& estimation) {
  const DataSummary& data = estimation.data;
  Json json = {{"estimator", estimation.method.estimator->name()}, {"estimates", Json::object()}};
  for (const char* list : {"coefficients", "covariance", "constants", "complements", "quantities",
                           "normalisations", "tests", "sensitivity", "chosen", "diagnostics"}) {
    json[list] = Json::array();
  }
  const int count = static_cast<int>(estimation.coefficients.size());
  for (int k = 0; k < count; ++k) {
    const Coefficient& c = estimation.coefficients[k];
    json["covariance"].push_back(covariance_row(estimation, k, count));
    json["estimates"][c.parameter.name] = c.estimate.value;
    json["coefficients"].push_back(coefficient_json(data, c));
  }
  add_constants_json(estimation, json);
  for (const auto& [quantity, e] : estimation.quantities) {
    json["quantities"].push_back(with_estimate_fields(
        {{"name", quantity.name}, {"description", text_or_null(quantity.description)}}, e));
  }
  for (const Curve& curve : estimation.choices) {
    json["chosen"].push_back(
        {{"option", curve.parameter}, {"candidates", curve.at}, {"errors", curve.criterion}});
  }
  for (const BandwidthFit& fit : estimation.sensitivity) {
    json["sensitivity"].push_back(bandwidth_fit_json(estimation, fit));
  }
  for (const Normalisation& n : estimation.normalisations) {
    json["normalisations"].push_back(normalisation_json(data, n));
  }
  for (const InteractionTest& test : estimation.tests) {
    json["tests"].push_back({{"name", test.name},
                             {"statistic", test.statistic.value},
                             {"lower", test.statistic.lower},
                             {"detected", test.detected()}});
  }
  for (const Diagnostic& d : estimation.diagnostics) {
    json["diagnostics"].push_back(
        {{"name", d.name}, {"column", text_or_null(d.covariate)}, {"value", d.value}});
  }
  json["criterion"] = estimation.criterion;
  json["likelihood"] = likelihood_json(estimation);
  json["data"] = data_json(estimation);
  json["options"] = Json::object();
  for (const auto& option : estimation.method.options.values()) {
    std::visit([&](const auto& value) { json["options"][option.first] = value; }, option.second);
  }
  json["standardised"] = estimation.standardised;
  json["seed"] = std::to_string(estimation.seed);  // R and JavaScript would round a large number.
  json["notes"] = estimation.notes;
  for (const auto caveats :
       {coefficient_caveats, quantity_caveats, test_caveats, complement_caveats}) {
    for (const std::string& caveat : caveats(estimation)) json["notes"].push_back(caveat);
  }
  json["warnings"] = estimation.warnings;
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace bundlesim
