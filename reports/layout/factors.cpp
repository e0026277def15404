#include "reports/layout/factors.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "model/error.hpp"
#include "reports/layout/request.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

std::optional<Value> factor_value(const Summary& summary, const FactorName& id,
                                  const Datum& datum) {
  const Point& point = *datum.point;
  switch (id.kind) {
    case FactorKind::kDesign:
      return datum.series->design;
    case FactorKind::kEstimator:
      return datum.series->label;
    case FactorKind::kRun:
      return summary.runs[datum.series->run].name;
    case FactorKind::kParameter:
      return datum.figure->parameter;
    case FactorKind::kStatistic:
      return std::string(datum.figure->statistic->name);
    case FactorKind::kTruth: {
      const double truth = point.cell().truth[point.quantity(datum.figure->parameter)];
      return std::isnan(truth) ? std::nullopt : std::optional<Value>(truth);
    }
    case FactorKind::kOption:
      // A paired difference has the axes of both its estimators, but the cell of the first.
      for (const auto& [name, value] : point.tuning.options) {
        if (name == id.name) return value;
      }
      [[fallthrough]];
    default:
      return setting_of(point.cell(), id);
  }
}

/// The position at which the user names the level, or one after all that the user names.
std::size_t asked_position(const Summary& summary, const FactorName& id, const Value& value) {
  const ReportOptions& options = summary.options;
  const std::string text = to_text(value);
  const auto among = [](const std::vector<std::string>& names, const auto& means) {
    return static_cast<std::size_t>(std::ranges::find_if(names, means) - names.begin());
  };
  const auto spelt = [&](const std::string& name) { return name == text; };
  if (id.kind == FactorKind::kDesign) return among(options.designs, spelt);
  if (id.kind == FactorKind::kParameter) return among(options.parameters, spelt);
  if (id.kind == FactorKind::kStatistic) {
    const std::size_t own = among(
        options.statistics, [&](const std::string& name) { return upper_case(name) == text; });
    if (own < options.statistics.size()) return own;
    // COVERAGE_90 stands with COVERAGE.
    const std::string plain = text.substr(0, text.rfind('_'));
    return std::isnan(statistic_named(text).level)
               ? own
               : among(options.statistics,
                       [&](const std::string& name) { return upper_case(name) == plain; });
  }
  if (id.kind == FactorKind::kEstimator) {
    const auto series = std::ranges::find(summary.series, text, &Series::label);
    return among(options.estimators, [&](const std::string& name) {
      return name == text || (series != summary.series.end() && name == series->estimator);
    });
  }
  for (const auto& [name, values] : options.where) {
    if (name != long_name(id)) continue;
    return among(values, [&](const std::string& given) { return spells(given, value); });
  }
  return 0;
}

/// "β (price)" if that is its variable wherever it occurs, and otherwise "β".
std::string parameter_text(const Data& data, const Datum& first) {
  const std::string& name = first.figure->parameter;
  const std::string text = first.point->coefficient(name);
  const bool always = std::ranges::all_of(data, [&](const Datum& datum) {
    return datum.figure->parameter != name || datum.point->coefficient(name) == text;
  });
  return always ? text : symbol(name);
}

/// Whether the setting tells apart cells of one design or, if it is an option, of one estimator.
bool tells_apart(const Factor& factor, const Data& data) {
  std::map<std::tuple<std::size_t, std::string, const Series*>, std::size_t> seen;
  return std::ranges::any_of(data, [&](const Datum& datum) {
    const Series* owner = factor.id.kind == FactorKind::kOption ? datum.series : nullptr;
    const std::size_t level = factor.level_of(datum);
    return seen.try_emplace({datum.series->run, datum.series->design, owner}, level)
               .first->second != level;
  });
}

}  // namespace

Data data_of(const Summary& summary) {
  Data data;
  for (const std::vector<Series>* list : {&summary.series, &summary.differences}) {
    for (const Series& series : *list) {
      for (const Point& point : series.points) {
        for (const Figure& figure : point.figures) {
          data.push_back({&series, &point, &figure, list == &summary.differences});
        }
      }
    }
  }
  return data;
}

std::string long_name(const FactorName& id) {
  if (id.kind == FactorKind::kConstant) return "constant." + id.name;
  return id.kind == FactorKind::kOption ? "option." + id.name : id.name;
}

const std::vector<FactorName>& fixed_factors() {
  using enum FactorKind;
  static const std::vector<FactorName> kAll = {
      {kDesign, "design"},       {kSize, "n"},      {kEstimator, "estimator"}, {kRun, "run"},
      {kParameter, "parameter"}, {kTruth, "truth"}, {kStatistic, "statistic"}};
  return kAll;
}

std::optional<Value> setting_of(const Cell& cell, const FactorName& factor) {
  const auto in = [&](const auto& settings) -> std::optional<Value> {
    const auto found = settings.find(factor.name);
    return found == settings.end() ? std::nullopt : std::optional<Value>(found->second);
  };
  if (factor.kind == FactorKind::kSize) return static_cast<double>(cell.n);
  return factor.kind == FactorKind::kConstant ? in(cell.constants) : in(cell.options);
}

std::size_t Factor::level_of(const Datum& datum) const {
  const std::optional<Value> own = value(datum);
  return own ? std::ranges::find(levels, *own, &Level::value) - levels.begin() : levels.size();
}

void Factor::find_levels(const Data& data, const std::function<std::string(const Datum&)>& text) {
  std::set<Value> seen;
  std::vector<double> numbers;
  for (const Datum& datum : data) {
    const std::optional<Value> own = value(datum);
    if (!own || !seen.insert(*own).second) continue;
    const std::string words = text(datum);
    levels.push_back({*own, words, words});
    if (const auto* number = std::get_if<double>(&*own)) numbers.push_back(*number);
  }
  const double direction = std::ranges::is_sorted(numbers, std::greater()) ? -1 : 1;
  std::ranges::stable_sort(levels, {}, [&](const Level& level) -> double {
    const auto* number = std::get_if<double>(&level.value);
    return number != nullptr ? direction * *number : HUGE_VAL;
  });
}

Factor factor_of(const Summary& summary, const Data& data, const FactorName& id) {
  using enum FactorKind;
  const bool setting = id.kind == kConstant || id.kind == kOption;
  const std::string title = setting ? id.name
                            : id.kind == kTruth
                                ? "True"
                                : upper_case(id.name.substr(0, 1)) + id.name.substr(1);
  Factor factor{id, shown_name(summary.options, id.name, title),
                [&summary, id](const Datum& datum) { return factor_value(summary, id, datum); }};
  factor.find_levels(data, [&](const Datum& datum) {
    const Value value = *factor.value(datum);
    if (id.kind == kTruth) return fmt::format("{:.4g}", std::get<double>(value));
    return id.kind == kParameter ? parameter_text(data, datum) : to_text(value);
  });
  for (auto& [value, text, phrase] : factor.levels) {
    const std::string own = shown_name(summary.options, to_text(value), "");
    if (!own.empty()) {
      text = phrase = own;
    } else if (setting || id.kind == kSize || id.kind == kTruth) {
      phrase = factor.title + " = " + text;
    }
  }
  std::ranges::stable_sort(factor.levels, {}, [&](const Level& level) {
    return asked_position(summary, id, level.value);
  });
  return factor;
}

std::string shown_name(const ReportOptions& options, const std::string& name,
                       const std::string& otherwise) {
  const auto own = options.names.find(name);
  return own == options.names.end() ? otherwise : own->second;
}

OtherFactors factors_besides(const Summary& summary, const Data& data,
                             const std::vector<Factor>& used) {
  using enum FactorKind;
  std::vector<FactorName> ids = fixed_factors();
  for (const Datum& datum : data) {
    const Tuning& tuning = datum.point->tuning;
    for (const auto& setting : tuning.constants) add_once(ids, {kConstant, setting.first});
    for (const auto& setting : tuning.options) add_once(ids, {kOption, setting.first});
  }
  std::ranges::stable_sort(ids, {}, &FactorName::kind);
  OtherFactors others;
  for (const FactorName& id : ids) {
    if (id.kind == kTruth || std::ranges::count(used, id, &Factor::id) > 0) continue;
    Factor factor = factor_of(summary, data, id);
    if (factor.levels.size() == 1) {
      if (id.kind != kRun) others.fixed.push_back(std::move(factor));
    } else if ((id.kind != kConstant && id.kind != kOption) || tells_apart(factor, data)) {
      others.varying.push_back(std::move(factor));
    }
  }
  return others;
}

LevelKey key_of(const Datum& datum, const std::vector<Factor>& factors) {
  LevelKey key;
  key.reserve(factors.size());
  for (const Factor& factor : factors) key.push_back(factor.level_of(datum));
  return key;
}

std::string phrase_of(const LevelKey& key, std::span<const Factor> factors) {
  std::vector<std::string> phrases;
  for (std::size_t i = 0; i < factors.size(); ++i) {
    if (key[i] < factors[i].levels.size()) phrases.push_back(factors[i].levels[key[i]].phrase);
  }
  return joined(phrases, ", ");
}

std::map<LevelKey, Data> split_by(const Data& data, const std::vector<Factor>& factors) {
  std::map<LevelKey, Data> parts;
  for (const Datum& datum : data) parts[key_of(datum, factors)].push_back(datum);
  const auto lacks = [&](const LevelKey& key, std::size_t i) {
    return factors[i].id.kind == FactorKind::kOption && key[i] == factors[i].levels.size();
  };
  const auto joins = [&](const auto& part, const auto& fuller) {
    for (std::size_t i = 0; i < factors.size(); ++i) {
      if (!lacks(part.first, i) && part.first[i] != fuller.first[i]) return false;
    }
    // One label may have the option at some points and lack it at others.
    std::set<const Series*> own;
    for (const Datum& datum : part.second) own.insert(datum.series);
    return std::ranges::none_of(fuller.second,
                                [&](const Datum& d) { return own.contains(d.series); });
  };
  // A missing level sorts last, so the fuller keys come first, and are final when they are met.
  for (auto part = parts.begin(); part != parts.end();) {
    bool placed = false;
    bool partial = false;
    for (std::size_t i = 0; i < factors.size(); ++i) partial = partial || lacks(part->first, i);
    for (auto fuller = parts.begin(); partial && fuller != part; ++fuller) {
      if (!joins(*part, *fuller)) continue;
      fuller->second.insert(fuller->second.end(), part->second.begin(), part->second.end());
      placed = true;
    }
    part = placed ? parts.erase(part) : std::next(part);
  }
  return parts;
}

void refuse_to_combine(const Datum& datum) {
  throw InputError(fmt::format(
      "two cells of '{}' on {} at {} differ in no factor, and figures are never averaged; give "
      "their estimators different labels",
      datum.series->label, datum.series->design, sample_size(datum.point->cell().n)));
}

}  // namespace bundlesim::reports
