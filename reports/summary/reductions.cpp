#include "reports/summary/reductions.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/moments.hpp"
#include "numerics/quantiles.hpp"

namespace bundlesim::reports {
namespace {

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

struct SharedTerms {
  std::vector<std::uint32_t> replication;
  std::vector<double> first;
  std::vector<double> second;
};

SharedTerms shared_terms(const NumberedTerms& first, const NumberedTerms& second) {
  SharedTerms shared;
  for (std::size_t i = 0, j = 0; i < first.terms.size(); ++i) {
    while (j < second.terms.size() && second.replication[j] < first.replication[i]) ++j;
    if (j < second.terms.size() && second.replication[j] == first.replication[i] &&
        !std::isnan(first.terms[i]) && !std::isnan(second.terms[j])) {
      shared.replication.push_back(first.replication[i]);
      shared.first.push_back(first.terms[i]);
      shared.second.push_back(second.terms[j]);
    }
  }
  return shared;
}

/// The MCSE of the first statistic less `factor` times the second.
double contrast_error(Reduction reduction, const SharedTerms& terms, double first, double second,
                      double factor) {
  std::vector<double> a = influence(reduction, terms.first, first);
  const std::vector<double> b = influence(reduction, terms.second, second);
  for (std::size_t i = 0; i < a.size(); ++i) a[i] -= factor * b[i];
  return moments_of(a).mean_error();
}

}  // namespace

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

std::vector<std::uint32_t> shared_replications(const NumberedTerms& first,
                                               const NumberedTerms& second) {
  return shared_terms(first, second).replication;
}

Measure paired_difference(Reduction reduction, const NumberedTerms& first,
                          const NumberedTerms& second) {
  const SharedTerms shared = shared_terms(first, second);
  const std::vector<double>& a = shared.first;
  const std::vector<double>& b = shared.second;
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
    result.mcse = contrast_error(reduction, shared, of_a.value, of_b.value, 1);
  }
  return result;
}

Measure paired_ratio(Reduction reduction, const NumberedTerms& first, const NumberedTerms& second) {
  const SharedTerms shared = shared_terms(first, second);
  const double a = reduce(reduction, shared.first).value;
  const double b = reduce(reduction, shared.second).value;
  return {a / b, contrast_error(reduction, shared, a, b, a / b) / b, std::ssize(shared.first)};
}

}  // namespace bundlesim::reports
