#include <set>

#include "reports/plots/factor_plot.hpp"

namespace bundlesim::reports {
namespace {

/// An axis is logarithmic if its greatest number is more than this many times its least.
constexpr double kLogSpan = 15;
/// The share of a band over which lines are set apart, so that their error bars show.
constexpr double kDodge = 0.3;

/// The rate or ratio that a valid method has where its hypothesis is true, or NaN.
double nominal_rate(const Datum& datum) {
  const Statistic& statistic = *datum.figure->statistic;
  if (datum.difference) return kMissing;
  if (statistic.aim == Aim::kPower) return 1 - datum.point->level(*datum.figure);
  const double aim = aim_of(*datum.point, *datum.figure);
  return aim > 0 && statistic.aim != Aim::kTruth ? aim : kMissing;
}

std::set<double> nominal_rates(const Data& data) {
  std::set<double> rates;
  for (const Datum& datum : data) {
    if (const double rate = nominal_rate(datum); !std::isnan(rate)) rates.insert(rate);
  }
  return rates;
}

bool is_numeric(const Factor& factor) {
  return std::ranges::all_of(factor.levels, [](const Level& level) {
    return std::holds_alternative<double>(level.value);
  });
}

/// Its ticks are in the order of the levels.
Axis curve_axis(const Factor& factor) {
  std::vector<Tick> ticks;
  Extent extent;
  const bool numeric = is_numeric(factor);
  for (const Level& level : factor.levels) {
    ticks.push_back(
        {numeric ? std::get<double>(level.value) : static_cast<double>(ticks.size()), level.text});
    extent.add(ticks.back().at);
  }
  Axis axis = !numeric ? Axis{factor.title, -0.5, extent.high + 0.5}
              : extent.low > 0 && extent.high > kLogSpan * extent.low
                  ? log_axis(factor.title + " (log scale)", extent)
                  : linear_axis(factor.title, extent);
  axis.ticks = std::move(ticks);
  return axis;
}

}  // namespace

Lines::Lines(const Data& data, std::vector<Factor> factors, bool bars)
    : factors_(std::move(factors)), bars_(bars) {
  for (const Datum& datum : data) looks_.try_emplace(key_of(datum, factors_));
  std::size_t index = 0;
  for (auto& [key, look] : looks_) {
    look = look_of(index++);
    const std::string text = phrase_of(key, factors_);
    if (!factors_.empty())
      legend_.push_back({look, text.empty() ? "no " + factors_[0].title : text});
  }
  if (!nominal_rates(data).empty()) legend_.push_back({kGuide, "nominal level"});
}

std::vector<Trace> Lines::traces(const std::map<double, Data>& places) const {
  std::map<LevelKey, Trace> by_line;
  for (const auto& [x, data] : places) {
    for (const Datum& datum : data) {
      const LevelKey key = key_of(datum, factors_);
      Trace& trace = by_line.try_emplace(key, Trace{looks_.at(key)}).first->second;
      trace.measures.emplace_back(x, datum.figure->measure);
      if (!bars_) trace.measures.back().second.mcse = kMissing;
    }
  }
  std::vector<Trace> all;
  all.reserve(by_line.size());
  for (auto& [key, trace] : by_line) all.push_back(std::move(trace));
  return all;
}

Axis figure_axis(std::string title, const Data& data) {
  Extent extent;
  for (const double rate : nominal_rates(data)) extent.add(rate);
  for (const Datum& datum : data) {
    const Figure& figure = *datum.figure;
    if ((figure.statistic->topic == Topic::kTests ||
         figure.statistic->topic == Topic::kRejections) &&
        !datum.difference) {
      extent.add(0.5, 0.5);
    } else {
      extent.add(figure.measure.value, kBarErrors * figure.measure.mcse);
    }
  }
  return linear_axis(std::move(title), extent);
}

void draw_guides(Facet& facet, const Data& data) {
  for (const double rate : nominal_rates(data)) facet.horizontal(rate);
}

Facet curve_facet(const std::string& title, const Data& data, const Factor& x, const Lines& lines,
                  const Axis& y) {
  Axis across = curve_axis(x);
  std::map<double, Data> places;
  for (auto& [key, own] : split_by(data, {x})) {
    if (key[0] < x.levels.size()) places[across.ticks[key[0]].at] = std::move(own);
  }
  std::ranges::sort(across.ticks, {}, &Tick::at);
  Facet facet(title, across, y);
  draw_guides(facet, data);
  std::vector<Trace> traces = lines.traces(places);
  const auto count = static_cast<double>(traces.size());
  const double step = is_numeric(x) ? 0 : kDodge / count;
  double shift = -step * (count - 1) / 2;
  for (Trace& trace : traces) {
    for (auto& measure : trace.measures) measure.first += shift;
    draw_measures(facet, trace, true);
    shift += step;
  }
  return facet;
}

}  // namespace bundlesim::reports
