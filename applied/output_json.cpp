#include <nlohmann/json.hpp>

#include "applied/blocks.hpp"
#include "applied/output.hpp"

// NaN, for what was not computed, is written as null.
namespace bundlesim {
namespace {

Json coefficient_json(const DataSummary& data, const Coefficient& c) {
  return {{"name", c.parameter.name},
          {"utility", owner_of(data, c.parameter)},
          {"columns", columns_of(data.layout, c.parameter)},
          {"estimate", c.estimate.value},
          {"standard_error", c.estimate.standard_error},
          {"lower", c.estimate.lower},
          {"upper", c.estimate.upper},
          {"at_edge", c.estimate.at_edge},
          {"box", Json::array({c.box_lower, c.box_upper})}};
}

Json normalisation_json(const DataSummary& data, const Normalisation& n) {
  return {{"utility", owner_of(data, n.parameter())},
          {"columns", columns_of(data.layout, n.parameter())},
          {"sign", n.sign},
          {"basis", n.basis == Normalisation::Basis::kGiven       ? "given"
                    : n.basis == Normalisation::Basis::kCriterion ? "criterion"
                                                                  : "assumed"},
          {"criterion", n.criterion},
          {"criterion_of_other_sign", n.rival_criterion}};
}

Json data_json(const DataSummary& data) {
  Json choices = Json::object();
  for (int choice = 0; choice < data.layout.choices(); ++choice) {
    choices[goods_label(choice, data.goods)] = data.choice_counts[choice];
  }
  return {{"file", data.source},
          {"people", data.people},
          {"rows", data.rows},
          {"periods", data.layout.periods},
          {"rows_missing", data.rows_missing},
          {"people_seen_once", data.people_seen_once},
          {"choices", choices},
          {"discrete", discrete_names(data.layout)}};
}

}  // namespace

std::string estimation_json(const Estimation& estimation) {
  const DataSummary& data = estimation.data;
  Json json = {{"estimator", estimation.method.estimator->name()}, {"estimates", Json::object()}};
  for (const char* list : {"coefficients", "normalisations", "tests", "diagnostics"}) {
    json[list] = Json::array();
  }
  for (const Coefficient& c : estimation.coefficients) {
    json["estimates"][c.parameter.name] = c.estimate.value;
    json["coefficients"].push_back(coefficient_json(data, c));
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
    json["diagnostics"].push_back({{"name", d.name},
                                   {"column", d.covariate.empty() ? Json() : Json(d.covariate)},
                                   {"value", d.value}});
  }
  json["criterion"] = estimation.criterion;
  json["data"] = data_json(data);
  json["options"] = Json::object();
  for (const auto& option : estimation.method.options.values()) {
    std::visit([&](const auto& value) { json["options"][option.first] = value; }, option.second);
  }
  json["standardised"] = estimation.standardised;
  json["seed"] = std::to_string(estimation.seed);  // R and JavaScript would round a large number.
  json["notes"] = estimation.notes;
  json["warnings"] = estimation.warnings;
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace bundlesim
