#include "reports/summary/statistics.hpp"

#include <algorithm>
#include <cmath>

#include "model/error.hpp"
#include "numerics/moments.hpp"
#include "numerics/quantiles.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

double error_term(const Estimate& e, double truth) { return e.value - truth; }

double covers(const Estimate& e, double point) {
  if (std::isnan(e.lower) || std::isnan(e.upper) || std::isnan(point)) return kMissing;
  return e.lower <= point && point <= e.upper ? 1 : 0;
}

constexpr Statistic kStatistics[] = {
    {"MBIAS", "mean error", Topic::kEstimates, Reduction::kMean, error_term},
    {"RMSE", "root mean squared error", Topic::kEstimates, Reduction::kRootMean,
     [](const Estimate& e, double truth) { return (e.value - truth) * (e.value - truth); }},
    {"MED", "median error", Topic::kEstimates, Reduction::kMedian, error_term},
    {"MAD", "median absolute error", Topic::kEstimates, Reduction::kMedian,
     [](const Estimate& e, double truth) { return std::abs(e.value - truth); }},
    {"MEAN", "mean estimate", Topic::kEstimates, Reduction::kMean,
     [](const Estimate& e, double) { return e.value; }},
    {"SD", "standard deviation of the estimates", Topic::kEstimates, Reduction::kDeviation,
     [](const Estimate& e, double) { return e.value; }},
    {"SE", "mean reported standard error", Topic::kEstimates, Reduction::kMean,
     [](const Estimate& e, double) { return e.standard_error; }},
    {"EDGE", "share of estimates at the edge of the search box", Topic::kEstimates,
     Reduction::kRate,
     [](const Estimate& e, double) { return std::isnan(e.value) ? kMissing : e.at_edge; }},
    {"COVERAGE", "share of intervals that hold the true value", Topic::kIntervals, Reduction::kRate,
     covers},
    {"LENGTH", "mean length of the intervals", Topic::kIntervals, Reduction::kMean,
     [](const Estimate& e, double) { return e.upper - e.lower; }},
    {"SIZE", "share of intervals that reject the true value", Topic::kIntervals, Reduction::kRate,
     [](const Estimate& e, double truth) { return 1 - covers(e, truth); }},
    {"POWER", "share of intervals that reject zero", Topic::kIntervals, Reduction::kRate,
     [](const Estimate& e, double) { return 1 - covers(e, 0); }},
    {"DETECTED", "share of samples in which the test's lower bound is above zero", Topic::kTests,
     Reduction::kRate,
     [](const Estimate& e, double) { return std::isnan(e.lower) ? kMissing : e.lower > 0; }},
};

/// The spread that the median would have over all resamples of these values, without drawing any
/// (Maritz and Jarrett, 1978): order statistic i is a resample's median with the probability that
/// Beta((R + 1)/2, (R + 1)/2) gives to [i/R, (i + 1)/R]. It assumes no density, so it holds where
/// estimates pile up on a few values, as those of a local search do.
double median_error(const std::vector<double>& sorted) {
  const auto count = static_cast<double>(sorted.size());
  const auto density = [&](double rank) {
    const double t = rank / count;
    return std::pow(4 * t * (1 - t), (count - 1) / 2);
  };
  const double centre = median_of(sorted);
  double mass = 0;
  double first = 0;
  double second = 0;
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    const auto rank = static_cast<double>(i);
    const double weight = density(rank) + 4 * density(rank + 0.5) + density(rank + 1);  // Simpson
    if (weight == 0) continue;
    const double distance = sorted[i] - centre;
    mass += weight;
    first += weight * distance;
    second += weight * distance * distance;
  }
  return std::sqrt(std::max(second / mass - (first / mass) * (first / mass), 0.0));
}

/// The first-order effect of each term on the statistic, up to a constant: the delta method.
/// For any reduction but the median.
std::vector<double> influence(Reduction reduction, std::vector<double> terms, double value) {
  if (reduction == Reduction::kMean || reduction == Reduction::kRate) return terms;
  const double centre = mean_of(terms);
  for (double& term : terms) {
    const double square =
        reduction == Reduction::kDeviation ? (term - centre) * (term - centre) : term;
    term = root_change(square, value);
  }
  return terms;
}

/// The correlation of two medians is that of the signs about them.
double median_correlation(const std::vector<double>& a, double median_a,
                          const std::vector<double>& b, double median_b) {
  double share_a = 0;
  double share_b = 0;
  double share_both = 0;
  const double each = 1 / static_cast<double>(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    share_a += a[i] <= median_a ? each : 0;
    share_b += b[i] <= median_b ? each : 0;
    share_both += a[i] <= median_a && b[i] <= median_b ? each : 0;
  }
  const double variances = share_a * (1 - share_a) * share_b * (1 - share_b);
  return variances > 1e-12 ? (share_both - share_a * share_b) / std::sqrt(variances) : 0;
}

}  // namespace

std::span<const Statistic> all_statistics() { return kStatistics; }

const Statistic& statistic_named(const std::string& name) {
  std::vector<std::string> names;
  const std::string wanted = upper_case(name);
  for (const Statistic& statistic : kStatistics) {
    if (statistic.name == wanted) return statistic;
    names.emplace_back(statistic.name);
  }
  throw InputError("--statistics", unknown_name("statistic", wanted, names));
}

std::vector<double> terms_of(const CellResults& results, std::size_t quantity,
                             const Statistic& statistic) {
  std::vector<double> terms(results.size(), kMissing);
  for (std::size_t row = 0; row < terms.size(); ++row) {
    if (results.status[row] != 0) continue;
    terms[row] = statistic.term(results.estimate(row, quantity), results.cell.truth[quantity]);
  }
  return terms;
}

Measure reduce(Reduction reduction, std::vector<double> terms) {
  std::erase_if(terms, [](double term) { return std::isnan(term); });
  Measure result{.count = std::ssize(terms)};
  if (terms.empty()) return result;
  const TermMoments moments = moments_of(terms);
  if (reduction == Reduction::kMedian) {
    std::ranges::sort(terms);
    result.value = median_of(terms);
    result.mcse = median_error(terms);
  } else {
    result.value = reduction == Reduction::kDeviation  ? moments.sd()
                   : reduction == Reduction::kRootMean ? std::sqrt(moments.mean)
                                                       : moments.mean;
    result.mcse = reduction == Reduction::kRate
                      ? moments.rate_error()
                      : moments_of(influence(reduction, terms, result.value)).mean_error();
  }
  if (result.count < 2) result.mcse = kMissing;
  return result;
}

Measure paired_difference(Reduction reduction, const NumberedTerms& first,
                          const NumberedTerms& second) {
  std::vector<double> a;
  std::vector<double> b;
  for (std::size_t i = 0, j = 0; i < first.terms.size(); ++i) {
    while (j < second.terms.size() && second.replication[j] < first.replication[i]) ++j;
    if (j < second.terms.size() && second.replication[j] == first.replication[i] &&
        !std::isnan(first.terms[i]) && !std::isnan(second.terms[j])) {
      a.push_back(first.terms[i]);
      b.push_back(second.terms[j]);
    }
  }
  const Measure of_a = reduce(reduction, a);
  const Measure of_b = reduce(reduction, b);
  Measure result{.value = of_a.value - of_b.value, .count = of_a.count};
  if (result.count < 2) return result;
  if (a == b) {
    result.mcse = 0;
  } else if (reduction == Reduction::kMedian) {
    // A difference of medians moves even where the signs agree in every replication, so half a
    // replication is taken to disagree.
    const double correlation = std::min(median_correlation(a, of_a.value, b, of_b.value),
                                        1 - 1 / static_cast<double>(result.count));
    result.mcse = std::sqrt(of_a.mcse * of_a.mcse + of_b.mcse * of_b.mcse -
                            2 * correlation * of_a.mcse * of_b.mcse);
  } else {
    a = influence(reduction, std::move(a), of_a.value);
    b = influence(reduction, std::move(b), of_b.value);
    for (std::size_t i = 0; i < a.size(); ++i) a[i] -= b[i];
    result.mcse = reduce(Reduction::kMean, std::move(a)).mcse;
  }
  return result;
}

}  // namespace bundlesim::reports
