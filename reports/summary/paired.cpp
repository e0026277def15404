#include "reports/summary/paired.hpp"

#include <fmt/format.h>

#include "model/error.hpp"

namespace bundlesim::reports {
namespace {

/// Nothing if the points saw different samples or lie apart on an axis.
std::optional<Point> paired_point(const Point& first, const Point& second) {
  if (first.cell().n != second.cell().n || first.cell().constants != second.cell().constants) {
    return std::nullopt;
  }
  Point pair{first.results, first.tuning, first.quantities, {}, first.failed + second.failed,
             first.paper,   first.nulls};
  for (const auto& [name, value] : second.tuning.options) {
    const std::string own = setting_text(first.tuning.options, name);
    if (own.empty()) {
      pair.tuning.options.emplace_back(name, value);
    } else if (own != to_text(value)) {
      return std::nullopt;
    }
  }
  for (const Figure& figure : first.figures) {
    const Statistic& statistic = *figure.statistic;
    if (second.find(figure.parameter, statistic.name) == nullptr) continue;
    pair.figures.push_back(
        {figure.parameter, &statistic, gap_between(first, second, {figure.parameter}, statistic)});
  }
  return pair.figures.empty() ? std::nullopt : std::optional(std::move(pair));
}

Series difference_of(const Series& first, const Series& second) {
  Series difference{first.run,
                    first.design,
                    first.estimator + " minus " + second.estimator,
                    first.label + " minus " + second.label,
                    {}};
  for (const Point& a : first.points) {
    for (const Point& b : second.points) {
      if (auto pair = paired_point(a, b)) difference.points.push_back(*std::move(pair));
    }
  }
  return difference;
}

}  // namespace

std::vector<Series> paired_series(const std::vector<Series>& series,
                                  const std::vector<std::string>& labels) {
  if (labels.empty()) return {};
  if (labels.size() != 2 || labels[0] == labels[1]) {
    throw InputError("--paired", "give the labels of two estimators, such as mrc,lad");
  }
  std::vector<Series> differences;
  for (const Series& first : series) {
    for (const Series& second : series) {
      if (first.label != labels[0] || second.label != labels[1] || first.run != second.run ||
          first.design != second.design) {
        continue;
      }
      Series difference = difference_of(first, second);
      if (!difference.points.empty()) differences.push_back(std::move(difference));
    }
  }
  if (differences.empty()) {
    throw InputError("--paired", fmt::format("'{}' and '{}' have no selected figure in common on "
                                             "the same design and n in one results file",
                                             labels[0], labels[1]));
  }
  return differences;
}

NumberedTerms numbered_terms(const Point& point, const std::string& parameter,
                             const Statistic& statistic, Replications only) {
  return {point.results->replication, terms_of(*point.results, point.quantity(parameter), statistic,
                                               point.null(parameter), only)};
}

NumberedTerms pooled_terms(const Point& point, const std::vector<std::string>& parameters,
                           const Statistic& statistic, Replications only) {
  NumberedTerms pooled{point.results->replication, std::vector<double>(point.results->size())};
  for (const std::string& parameter : parameters) {
    const std::vector<double> terms = numbered_terms(point, parameter, statistic, only).terms;
    for (std::size_t i = 0; i < terms.size(); ++i) {
      pooled.terms[i] += terms[i] / static_cast<double>(parameters.size());
    }
  }
  return pooled;
}

Measure gap_between(const Point& first, const Point& second,
                    const std::vector<std::string>& parameters, const Statistic& statistic) {
  NumberedTerms a = pooled_terms(first, parameters, statistic);
  NumberedTerms b = pooled_terms(second, parameters, statistic);
  // A term may depend on the other fits of its cell, as on their mean.
  const std::vector<std::uint32_t> shared = shared_replications(a, b);
  if (shared.size() < a.terms.size()) a = pooled_terms(first, parameters, statistic, shared);
  if (shared.size() < b.terms.size()) b = pooled_terms(second, parameters, statistic, shared);
  return paired_difference(statistic.reduction, a, b);
}

}  // namespace bundlesim::reports
