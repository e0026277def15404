#include "reports/summary/settings.hpp"

#include <array>
#include <map>

#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// Finds the names whose values tell the cells of a group apart.
class Variation {
 public:
  void declare(const std::string& axis) { add_once(names_, axis); }

  template <class Values>
  void observe(const Values& values) {
    for (const auto& [name, value] : values) {
      if (first_.try_emplace(name, value).first->second != Value(value)) declare(name);
    }
  }

  template <class Values>
  Settings pick(const Values& values) const {
    Settings settings;
    for (const std::string& name : names_) {
      if (values.contains(name)) settings.emplace_back(name, values.at(name));
    }
    return settings;
  }

 private:
  std::vector<std::string> names_;
  std::map<std::string, Value> first_;
};

std::string spelled(const Settings& settings, std::string_view equals, std::string_view separator) {
  std::vector<std::string> pieces;
  for (const auto& [name, value] : settings) {
    pieces.push_back(joined({name, to_text(value)}, equals));
  }
  return joined(pieces, separator);
}

}  // namespace

Settings Tuning::all() const {
  Settings settings = constants;
  settings.insert(settings.end(), options.begin(), options.end());
  return settings;
}

std::vector<Tuning> tunings_of(std::span<const CellResults> cells) {
  std::map<std::string, Variation> by_design;
  std::map<std::array<std::string, 3>, Variation> by_entry;
  for (const CellResults& results : cells) {
    const Cell& cell = results.cell;
    Variation& constants = by_design[cell.design];
    Variation& options = by_entry[{cell.design, cell.estimator, cell.label}];
    for (const auto& [name, value] : cell.axes) {
      const auto option = cell.options.find(name);
      const bool is_option = option != cell.options.end() && option->second == value;
      (is_option ? options : constants).declare(name);
    }
    constants.observe(cell.constants);
    options.observe(cell.options);
  }
  std::vector<Tuning> tunings;
  for (const CellResults& results : cells) {
    const Cell& cell = results.cell;
    tunings.push_back({by_design[cell.design].pick(cell.constants),
                       by_entry[{cell.design, cell.estimator, cell.label}].pick(cell.options)});
  }
  return tunings;
}

std::string settings_text(const Settings& settings) { return spelled(settings, " = ", ", "); }

std::string settings_key(const Settings& settings) { return spelled(settings, "=", ";"); }

std::string setting_text(const Settings& settings, const std::string& name) {
  const auto setting = std::ranges::find(settings, name, &Settings::value_type::first);
  return setting == settings.end() ? "" : to_text(setting->second);
}

}  // namespace bundlesim::reports
