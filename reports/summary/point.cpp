// What a point, and a series of points, can say of itself.

#include <algorithm>
#include <cmath>

#include "model/scoring.hpp"
#include "reports/summary/summary.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {

const Figure* Point::find(const std::string& parameter, std::string_view statistic) const {
  for (const Figure& figure : figures) {
    if (figure.parameter == parameter && figure.statistic->name == statistic) return &figure;
  }
  return nullptr;
}

std::size_t Point::quantity(const std::string& parameter) const {
  const std::vector<Quantity>& all = cell().quantities;
  return std::ranges::find(all, parameter, &Quantity::name) - all.begin();
}

std::string Point::variable(const std::string& parameter) const {
  const std::size_t q = quantity(parameter);
  return q < cell().variables.size() ? cell().variables[q] : "";
}

std::string Point::coefficient(const std::string& parameter) const {
  const std::string name = paper == nullptr ? variable(parameter) : "";
  return symbol(parameter) + (name.empty() ? "" : " (" + name + ")");
}

double Point::truth_error(const std::string& parameter) const {
  const std::size_t q = quantity(parameter);
  return q < cell().truth_errors.size() && cell().truth_errors[q] > 0 ? cell().truth_errors[q] : 0;
}

double Point::level(const Figure& figure) const {
  return figure.statistic->topic == Topic::kEstimates ? kMissing
                                                      : level_of(*figure.statistic, cell());
}

double Point::null_value(const Figure& figure) const {
  return figure.statistic->topic == Topic::kRejections ? null(figure.parameter).value : kMissing;
}

std::string Point::place() const {
  return joined({sample_size(cell().n), settings_text(tuning.all())}, ", ");
}

std::int64_t Point::missing(const Figure& figure) const {
  return std::max<std::int64_t>(fits() - failed - figure.measure.count, 0);
}

bool Point::often_fails() const { return failed > kMostLost * fits(); }

bool Point::rests_on_few(const Figure& figure) const {
  return failed + missing(figure) > kMostLost * fits();
}

double aim_of(const Point& point, const Figure& figure) {
  const Statistic& statistic = *figure.statistic;
  const double level = point.level(figure);
  const double truth = point.cell().truth[point.quantity(figure.parameter)];
  switch (statistic.aim) {
    case Aim::kNone:
      return kMissing;
    case Aim::kTruth:
      return truth;
    case Aim::kZero:
      return 0;
    case Aim::kOne:
      return 1;
    case Aim::kLevel:
      return level;
    case Aim::kSize:
      return 1 - level;
    case Aim::kHalfSize:
      return (1 - level) / 2;
    case Aim::kPower:
      break;
  }
  std::optional<bool> holds = point.null(figure.parameter).holds;
  if (statistic.topic == Topic::kIntervals) {
    holds = std::isnan(truth) ? std::nullopt : std::optional(truth == 0);
  }
  return !holds ? kMissing : *holds ? 1 - level : 1;
}

std::string level_axis(const Series& series) {
  const Point& first = series.points.front();
  const auto apart = [&](const Point& point) {
    return nominal_level(point.cell()) != nominal_level(first.cell());
  };
  if (std::ranges::none_of(series.points, apart)) return "";
  for (const auto& setting : first.tuning.options) {
    const auto sets_level = [&](const Point& point) {
      return has(point.tuning.options, {setting.first, nominal_level(point.cell())});
    };
    if (std::ranges::all_of(series.points, sets_level)) return setting.first;
  }
  return "";
}

double main_level(const Series& series) {
  const auto distance = [](const Point& point) {
    return std::abs(nominal_level(point.cell()) - kUsualLevel);
  };
  return nominal_level(std::ranges::min_element(series.points, {}, distance)->cell());
}

}  // namespace bundlesim::reports
