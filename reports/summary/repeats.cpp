#include "reports/summary/repeats.hpp"

#include <fmt/format.h>

#include <cmath>

#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

bool same_terms(const Point& a, const Point& b, const std::string& parameter, Topic topic) {
  if (a.results->replication != b.results->replication) return false;
  const auto same = [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); };
  for (const Point* point : {&a, &b}) {
    for (const Figure& figure : point->figures) {
      if (figure.parameter != parameter || figure.statistic->topic != topic) continue;
      const Figure* other = (point == &a ? b : a).find(parameter, figure.statistic->name);
      if (other == nullptr || !same(other->measure.value, figure.measure.value)) return false;
    }
  }
  const std::size_t in_a = a.quantity(parameter);
  const std::size_t in_b = b.quantity(parameter);
  if (in_a == a.cell().quantities.size() || in_b == b.cell().quantities.size()) return false;
  for (std::size_t row = 0; row < a.results->size(); ++row) {
    const Estimate& x = a.results->estimate(row, in_a);
    const Estimate& y = b.results->estimate(row, in_b);
    if (topic == Topic::kEstimates
            ? !same(x.value, y.value)
            : !same(x.lower, y.lower) || !same(x.upper, y.upper) || !same(x.p_value, y.p_value)) {
      return false;
    }
  }
  return true;
}

/// Calls visit(first, later) for each point that differs from an earlier one only on these axes.
template <class Visit>
void for_each_sibling(const Series& series, const std::vector<std::string>& axes, Visit visit) {
  std::map<std::pair<std::int64_t, Settings>, const Point*> firsts;
  for (const Point& point : series.points) {
    Settings rest = point.tuning.options;
    std::erase_if(rest, [&](const auto& setting) { return has(axes, setting.first); });
    rest.insert(rest.end(), point.tuning.constants.begin(), point.tuning.constants.end());
    const auto [first, fresh] = firsts.try_emplace({point.cell().n, rest}, &point);
    if (!fresh) visit(*first->second, point);
  }
}

}  // namespace

Repeats::Repeats(const Series& series, Topic topic) {
  std::vector<std::string> axes;
  for (const Point& point : series.points) {
    for (const auto& setting : point.tuning.options) add_once(axes, setting.first);
    for (const Figure& figure : point.figures) {
      if (figure.statistic->topic == topic) add_once(parameters_, figure.parameter);
    }
  }
  for (const std::string& parameter : parameters_) {
    std::vector<std::string> idle;
    std::size_t siblings = 0;
    // Axes are tried together with those already found, so that a ragged grid hides no change.
    for (const std::string& axis : axes) {
      idle.push_back(axis);
      std::size_t count = 0;
      bool same = true;
      for_each_sibling(series, idle, [&](const Point& first, const Point& later) {
        ++count;
        same = same && same_terms(first, later, parameter, topic);
      });
      if (same && count > siblings) {
        siblings = count;
        unmoved_[axis].push_back(parameter);
      } else {
        idle.pop_back();
      }
    }
    for_each_sibling(series, idle, [&](const Point&, const Point& later) {
      repeated_.emplace(&later, parameter);
    });
  }
}

bool Repeats::repeats(const Point& point) const {
  return !parameters_.empty() &&
         std::ranges::all_of(parameters_, [&](const auto& name) { return repeats(point, name); });
}

bool Repeats::moves(const std::string& axis, const std::string& parameter) const {
  return !unmoved_.contains(axis) || !has(unmoved_.at(axis), parameter);
}

std::vector<std::string> Repeats::live(std::vector<std::string> axes) const {
  std::erase_if(axes, [&](const std::string& axis) {
    return unmoved_.contains(axis) && unmoved_.at(axis) == parameters_;
  });
  return axes;
}

std::vector<std::string> Repeats::notes() const {
  std::vector<std::string> sentences;
  for (const auto& [axis, parameters] : unmoved_) {
    if (parameters == parameters_) {
      sentences.push_back(fmt::format("These figures are the same at every {}.", axis));
      continue;
    }
    std::vector<std::string> symbols;
    std::ranges::transform(parameters, std::back_inserter(symbols), symbol);
    sentences.push_back(fmt::format("The figures of {} are the same at every {}, and given once.",
                                    joined(symbols, ", "), axis));
  }
  return sentences;
}

}  // namespace bundlesim::reports
