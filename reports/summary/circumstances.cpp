#include "reports/summary/circumstances.hpp"

#include <fmt/format.h>

#include <cmath>

#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// The values that each name takes, in the order met, and where it takes them.
class Sightings {
 public:
  void add(const std::string& name, const std::string& value, const std::string& where) {
    const std::size_t position = add_once(names_, name);
    seen_.resize(names_.size());
    add_once(seen_[position], {value, where});
  }

  /// "b = 1; c = 1 (k = 0), 2 (k = 1)"
  std::string text() const {
    std::vector<std::string> items;
    bool varies = false;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      std::vector<std::string> values;
      std::vector<std::string> placed;
      for (const auto& [value, where] : seen_[i]) {
        add_once(values, value);
        placed.push_back(where.empty() ? value : fmt::format("{} ({})", value, where));
      }
      varies = varies || values.size() > 1;
      items.push_back(names_[i] + " = " + joined(values.size() > 1 ? placed : values, ", "));
    }
    return joined(items, varies ? "; " : ", ");
  }

 private:
  std::vector<std::string> names_;
  std::vector<std::vector<std::pair<std::string, std::string>>> seen_;
};

}  // namespace

std::vector<std::string> circumstances_of(std::span<const Series* const> series) {
  Sightings constants;
  Sightings truth;
  bool all_the_papers = true;
  for (const Series* one : series) {
    for (const Point& point : one->points) {
      const Cell& cell = point.cell();
      all_the_papers = all_the_papers && point.paper != nullptr;
      const std::string run = one->run == series.front()->run && one->run == series.back()->run
                                  ? ""
                                  : fmt::format("file {}", one->run + 1);
      for (const auto& [name, value] : cell.constants) {
        if (!setting_text(point.tuning.constants, name).empty()) continue;
        constants.add(name, to_text(value), run);
      }
      for (const std::size_t q : point.quantities) {
        if (std::isnan(cell.truth[q])) continue;
        const std::string& name = cell.quantities[q].name;
        const double error = point.truth_error(name);
        truth.add(symbol(name),
                  fmt::format("{:g}", cell.truth[q]) +
                      (error > 0 ? fmt::format(" with standard error {:.2g}", error) : ""),
                  joined({run, settings_text(point.tuning.constants)}, ", "));
      }
    }
  }
  std::vector<std::string> sentences;
  if (const std::string text = constants.text(); !text.empty() && !all_the_papers) {
    sentences.push_back("Constants: " + text + ".");
  }
  if (const std::string text = truth.text(); !text.empty()) {
    sentences.push_back("True values: " + text + ".");
  }
  return sentences;
}

}  // namespace bundlesim::reports
