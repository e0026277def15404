#include "estimators/matching/weights.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace bundlesim {
namespace {

double sigma_hat(const Sample& sample, const Eigen::VectorXd& values, const Smoothing& smoothing) {
  if (smoothing.basis == Smoothing::Basis::kVariable) return scale_of(values, smoothing.scale);
  if (!sample.layout.panel()) return std::numbers::sqrt2 * scale_of(values, smoothing.scale);
  std::vector<double> differences;
  differences.reserve(sample.people());
  for_each_period_pair(
      sample, [&](int /*person*/, int s, int t) { differences.push_back(values[t] - values[s]); });
  return scale_of(differences, smoothing.scale);
}

/// `summary` of the weights of each batch of pairs.
template <class Summary>
Eigen::ArrayXd by_batch(const Pairs& pairs, const PairWeights& weights, const Summary& summary) {
  Eigen::ArrayXd result = Eigen::ArrayXd::Zero(static_cast<Eigen::Index>(pairs.batches()));
  pairs.for_each_batch([&](std::size_t batch, std::span<const Pairs::Run> runs) {
    if (runs.empty()) return;
    const double* first = &weights[pairs.number(runs.front().chooser, runs.front().first)];
    const double* last = &weights[pairs.number(runs.back().chooser, runs.back().first)];
    result.coeffRef(static_cast<Eigen::Index>(batch)) =
        summary(Eigen::ArrayXd::Map(first, last - first + runs.back().count));
  });
  return result;
}

}  // namespace

Matching::Matching(const Sample& sample, const StepPlan& plan, const Smoothing& smoothing,
                   const Coefficients& earlier)
    : kernel(smoothing.order, smoothing.family) {
  for (const Term& term : plan) {
    std::vector<double>& own = bandwidths.emplace_back();
    for (const Matched& variable : term.smooth) {
      own.push_back(smoothing.factor *
                    sigma_hat(sample, values_of(sample, variable, earlier), smoothing));
    }
  }
}

Matching Matching::widened(double factor) const {
  Matching wide = *this;
  for (std::vector<double>& term : wide.bandwidths) {
    for (double& h : term) h *= factor;
  }
  return wide;
}

PairWeights weigh(const Sample& sample, const StepPlan& plan, const Pairs& pairs,
                  const Matching& matching, const Coefficients* earlier) {
  std::vector<Columns<double>> scaled;
  // The paper's β criterion counts a good both by who chose it and by who did not.
  std::vector<double> constants(plan.size(), plan.front().index < sample.layout.goods ? 2 : 1);
  for (std::size_t t = 0; t < plan.size(); ++t) {
    std::vector<Eigen::VectorXd> columns;
    for (std::size_t k = 0; k < plan[t].smooth.size(); ++k) {
      const Matched& variable = plan[t].smooth[k];
      const double h = matching.bandwidths[t][k];
      if (h == 0) continue;
      constants[t] *= matching.kernel.at_zero / h;
      if (variable.fitted() && earlier == nullptr) continue;
      columns.emplace_back(values_of(sample, variable, earlier ? *earlier : Coefficients()) / h);
    }
    const int start = pairs.term_start[t];
    Columns<double>& u =
        scaled.emplace_back(pairs.term_start[t + 1] - start, static_cast<int>(columns.size()));
    for (int k = 0; k < u.count(); ++k) {
      for (int i = 0; i < u.rows(); ++i) u[k][i] = columns[k][pairs.row[start + i]];
    }
  }
  auto weights = make_aligned<double>(pairs.count);
  pairs.for_each_batch([&](std::size_t /*batch*/, std::span<const Pairs::Run> runs) {
    for (const Pairs::Run& run : runs) {
      const int start = pairs.term_start[run.term];
      kernel_products(matching.kernel, scaled[run.term], run.chooser - start, run.first - start,
                      run.count, constants[run.term],
                      &weights[pairs.number(run.chooser, run.first)]);
    }
  });
  return weights;
}

double largest_weight(const Pairs& pairs, const PairWeights& weights) {
  return by_batch(pairs, weights, [](const auto& w) { return w.abs().maxCoeff(); }).maxCoeff();
}

double rank_criterion(const Pairs& pairs, const PairWeights& weights, const Point& theta) {
  const std::vector<double> index = pairs.index_at(theta);
  std::vector<double> sums(pairs.batches());
  pairs.for_each_batch([&](std::size_t batch, std::span<const Pairs::Run> runs) {
    double sum = 0;
    for (const Pairs::Run& run : runs) {
      sum += signed_sum(&weights[pairs.number(run.chooser, run.first)], index[run.chooser],
                        &index[run.first], run.count);
    }
    sums[batch] = sum;
  });
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

double effective_pairs(const Pairs& pairs, const PairWeights& weights) {
  const double largest = largest_weight(pairs, weights);
  if (largest == 0) return 0;
  const double scale = 1 / largest;
  const auto sum = [&](const auto& w) { return (scale * w).abs().sum(); };
  const auto squares = [&](const auto& w) { return (scale * w).square().sum(); };
  return std::pow(by_batch(pairs, weights, sum).sum(), 2) / by_batch(pairs, weights, squares).sum();
}

}  // namespace bundlesim
