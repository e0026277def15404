#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "model/results.hpp"

namespace bundlesim::reports {

/// Values of design constants or of options, in the order of the study's axes.
using Settings = std::vector<std::pair<std::string, Value>>;

/// What sets a cell apart from others of its design and label, besides n.
struct Tuning {
  Settings constants;
  Settings options;

  /// The constants, then the options.
  Settings all() const;
  bool operator<(const Tuning& other) const { return all() < other.all(); }
};

/// For each cell: its grid axes, and any other constant that differs within its design or option
/// that differs within its design and label, as when a ragged grid is written as several entries.
std::vector<Tuning> tunings_of(std::span<const CellResults> cells);

/// "c1 = 1, c2 = 2"
std::string settings_text(const Settings& settings);
/// "c1=1;c2=2", for CSV.
std::string settings_key(const Settings& settings);
/// The value's text, or "" if there is no such setting.
std::string setting_text(const Settings& settings, const std::string& name);

}  // namespace bundlesim::reports
