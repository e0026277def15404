#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "reports/summary/summary.hpp"

/// The figures of a summary as a long table, and the factors by which tables and plots arrange
/// them. Figures are only ever placed, never combined.
namespace bundlesim::reports {

struct Datum {
  const Series* series = nullptr;
  const Point* point = nullptr;
  const Figure* figure = nullptr;
  /// Whether it is a paired difference.
  bool difference = false;
};
using Data = std::vector<Datum>;

/// Every figure, and then every paired difference.
Data data_of(const Summary& summary);

/// Those up to kConstant decide the samples, and those up to kRun how they are fitted.
enum class FactorKind {
  kDesign,
  kSize,
  kConstant,
  kEstimator,
  kOption,
  kRun,
  kParameter,
  kTruth,
  kStatistic
};

struct FactorName {
  FactorKind kind = FactorKind::kDesign;
  std::string name;
  bool operator==(const FactorName&) const = default;
};

/// The name by which no other factor goes: "n", "constant.rho", "option.rho".
std::string long_name(const FactorName& id);

/// The factors that all results have. The statistic comes last.
const std::vector<FactorName>& fixed_factors();

/// The cell's value of n, a constant or an option, if it has that.
std::optional<Value> setting_of(const Cell& cell, const FactorName& factor);

struct Level {
  Value value;
  /// Under the factor's title: "250".
  std::string text;
  /// On its own: "N = 250".
  std::string phrase;
};

struct Factor {
  FactorName id;
  std::string title;
  std::function<std::optional<Value>(const Datum&)> value{};
  /// In the order in which they are shown.
  std::vector<Level> levels{};

  /// The position of the datum's level, or the count of levels if it has none.
  std::size_t level_of(const Datum& datum) const;
  /// Sets the levels to the values that the data have. Numbers rise, unless the study lists them
  /// falling; words follow, in the order of the study.
  void find_levels(const Data& data, const std::function<std::string(const Datum&)>& text);
};

/// The factor as the data have it, in the order and with the names that the options ask for.
Factor factor_of(const Summary& summary, const Data& data, const FactorName& id);

/// The user's name for a factor, a level or a statistic, or else `otherwise`.
std::string shown_name(const ReportOptions& options, const std::string& name,
                       const std::string& otherwise);

/// The factors that a layout leaves out. Those that vary make its panels.
struct OtherFactors {
  std::vector<Factor> varying;
  std::vector<Factor> fixed;
};
OtherFactors factors_besides(const Summary& summary, const Data& data,
                             const std::vector<Factor>& used);

/// A level of each of some factors.
using LevelKey = std::vector<std::size_t>;
LevelKey key_of(const Datum& datum, const std::vector<Factor>& factors);
/// "design1, N = 250"
std::string phrase_of(const LevelKey& key, std::span<const Factor> factors);

/// The data of each combination of levels that occurs. The figures of an estimator that lacks an
/// option do not depend on it, so they join every combination that differs only in having it.
std::map<LevelKey, Data> split_by(const Data& data, const std::vector<Factor>& factors);

/// Throws InputError: two figures have the same level of every factor.
[[noreturn]] void refuse_to_combine(const Datum& datum);

}  // namespace bundlesim::reports
