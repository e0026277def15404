#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "applied/mapping.hpp"
#include "model/sample.hpp"

namespace bundlesim {

/// A column with at most this many values is discrete, unless the user says otherwise.
inline constexpr std::size_t kMostDiscreteValues = 10;
inline constexpr int kFewestPeople = 20;

/// What a reader of the estimates should know about the data behind them.
struct DataSummary {
  std::string source;
  std::vector<std::string> goods;
  /// The covariates have the names of their columns.
  Layout layout;
  int people = 0;
  int rows = 0;
  std::size_t rows_missing = 0;
  /// People of a panel who were left with one period, and so form no pair.
  std::size_t people_seen_once = 0;
  /// Rows for each choice, by GoodSet.
  std::vector<int> choice_counts;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
  /// The columns of the clusters and of the sampling weights, or "".
  std::string cluster_column{};
  std::string weight_column{};
  /// 0 if the data have none.
  int clusters = 0;

  std::string file_name() const { return std::filesystem::path(source).filename().string(); }
};

/// A user's data as a sample, in the user's units. Where no regressor varies by good, the goods'
/// indices have no covariate.
struct Dataset {
  Sample sample;
  DataSummary summary;
  /// For each index, the sign of its normalised coefficient if the user gave it.
  std::vector<std::optional<int>> signs;
  /// In a panel with a period column, each row's period, numbered from 0 in no order, and the flags
  /// that would give the periods indicators.
  std::vector<int> periods{};
  std::string period_flags{};
};

/// Drops incomplete rows and puts the people in canonical order. Throws InputError on a mapping
/// or on data from which no estimator could learn.
BUNDLESIM_API Dataset make_dataset(const DataTable& table, const Mapping& mapping);

}  // namespace bundlesim
