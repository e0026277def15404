#include "sim/warnings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>
#include <set>

#include "model/constants.hpp"

namespace bundlesim {
namespace {

std::vector<std::string> trial_warnings(const DesignTrial& trial) {
  if (!trial.failure) return trial.diagnosis.warnings;
  try {
    std::rethrow_exception(trial.failure);
  } catch (const std::exception& error) {
    return {
        fmt::format("the design could not be checked on a large trial sample: {}", error.what())};
  }
}

double end_of_box(const Cell& cell, const std::string& option, double open) {
  const double* number = std::get_if<double>(&cell.options.at(option));
  return number != nullptr ? *number : open;
}

/// Warns of each true value that is outside the box, or at its edge.
void warn_of_box(Cell& cell, const Traits::Box& ends, const char* box, const char* figures) {
  // Estimates scatter by a share of the true value, so the edge has a width in proportion.
  constexpr double kEdge = 0.05;
  const double lower = end_of_box(cell, ends.lower, -HUGE_VAL);
  const double upper = end_of_box(cell, ends.upper, HUGE_VAL);
  for (std::size_t q = 0; q < cell.quantities.size(); ++q) {
    const double truth = cell.truth[q];
    const double margin = std::min(truth - lower, upper - truth);
    if (cell.quantities[q].kind != Quantity::Kind::kCoefficient) continue;
    if (std::isnan(truth) || margin > kEdge * std::abs(truth)) continue;
    const bool low = truth - lower < upper - truth;
    cell.warnings.push_back(fmt::format(
        "the true {} is {:g}, {} the {} of {}, which {} at {:g}; its {} {}, so set \"{}\" {}",
        cell.quantities[q].name, truth, margin < 0 ? "outside" : "at the edge of", box, cell.label,
        low ? "starts" : "ends", low ? lower : upper, figures,
        margin < 0 ? "cannot reach the truth" : "will be cut off on one side",
        low ? ends.lower : ends.upper, low ? "lower" : "higher"));
  }
}

/// A quantity is scored only under the very name of its true value, so a slip would leave it
/// without a bias. Names that differ in their first letter, as theta and beta, are no slips.
void warn_of_near_names(Cell& cell, const Design& design) {
  for (std::size_t q = 0; q < cell.quantities.size(); ++q) {
    const std::string& name = cell.quantities[q].name;
    if (cell.quantities[q].kind != Quantity::Kind::kValue || !std::isnan(cell.truth[q])) continue;
    std::vector<std::string> unscored = names_of(design.truth());
    std::erase_if(unscored, [&](const std::string& known) {
      return std::tolower(known[0]) != std::tolower(name[0]) ||
             std::ranges::count(cell.quantities, known, &Quantity::name) > 0;
    });
    if (const std::string meant = nearest(name, unscored); !meant.empty()) {
      cell.warnings.push_back(
          fmt::format("{} reports '{}', which has no true value; the design has one for '{}'",
                      cell.label, name, meant));
    }
  }
}

/// The cell's place on the sweeps of its design, such as "eta_scale=0 T=3".
std::string sweep_point(const Cell& cell) {
  std::vector<std::string> settings;
  for (const auto& [name, value] : cell.axes) {
    const auto constant = cell.constants.find(name);
    if (constant == cell.constants.end() || Value(constant->second) != value) continue;
    settings.push_back(name + "=" + to_text(value));
  }
  return fmt::format("{}", fmt::join(settings, " "));
}

}  // namespace

void add_warnings(Plan& plan, const Study& study, const Diagnoses& diagnoses) {
  for (std::size_t c = 0; c < plan.origins.size(); ++c) {
    Cell& cell = plan.manifest.cells[c].cell;
    const CellOrigin& origin = plan.origins[c];
    cell.warnings = trial_warnings(*diagnoses[origin.experiment]);
    const Experiment& experiment = study.experiments[origin.experiment];
    const EstimatorEntry& entry = experiment.entries[origin.entry];
    const Traits traits =
        entry.estimator->traits(experiment.design->layout(), entry.grid[origin.point]);
    warn_of_near_names(cell, *experiment.design);
    if (traits.box) warn_of_box(cell, *traits.box, "search box", "estimates");
    if (traits.draws_box) warn_of_box(cell, *traits.draws_box, "bootstrap's search box", "draws");
  }
}

std::vector<std::string> distinct_warnings(const std::vector<StoredCell>& cells) {
  using Warning = std::pair<std::string, std::string>;  // The design, and the text.
  std::map<std::string, std::set<std::string>> points_of_design;
  std::map<Warning, std::vector<std::string>> points_of;
  std::vector<Warning> order;
  for (const StoredCell& stored : cells) {
    const Cell& cell = stored.cell;
    const std::string point = sweep_point(cell);
    points_of_design[cell.design].insert(point);
    for (const std::string& text : cell.warnings) {
      std::vector<std::string>& points = points_of[{cell.design, text}];
      if (points.empty()) order.emplace_back(cell.design, text);
      if (std::ranges::count(points, point) == 0) points.push_back(point);
    }
  }
  std::vector<std::string> lines;
  lines.reserve(order.size());
  for (const Warning& warning : order) {
    constexpr std::size_t kMostNamed = 4;
    std::vector<std::string>& points = points_of[warning];
    const bool everywhere = points.size() == points_of_design[warning.first].size();
    if (points.size() > kMostNamed) {
      points[kMostNamed - 1] = fmt::format("and {} more", points.size() - kMostNamed + 1);
      points.resize(kMostNamed);
    }
    const std::string where = everywhere ? "" : fmt::format(" {}", fmt::join(points, ", "));
    lines.push_back(fmt::format("{}{}: {}", warning.first, where, warning.second));
  }
  return lines;
}

}  // namespace bundlesim
