#include "estimators/first_stage/nadaraya_watson.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "estimators/numeric/parallel.hpp"
#include "estimators/numeric/scale.hpp"

namespace bundlesim {
namespace {

/// The rows in an order in which those with the same discrete features, a cell, lie together.
class Smoother {
 public:
  explicit Smoother(const Regression& regression)
      : x_(regression.features), order_(regression.rows()) {
    for (int k = 0; k < x_.cols(); ++k) {
      (regression.covariates[k].discrete ? discrete_ : continuous_).push_back(k);
      levels_.push_back(
          regression.covariates[k].discrete
              ? static_cast<double>(std::set(x_.col(k).begin(), x_.col(k).end()).size())
              : 0);
    }
    const auto before = [&](int a, int b) {
      const auto k = std::ranges::find_if(discrete_, [&](int c) { return x_(a, c) != x_(b, c); });
      return k != discrete_.end() && x_(a, *k) < x_(b, *k);
    };
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::stable_sort(order_, before);
    for (int i = 0; i < rows(); ++i) {
      if (i == 0 || before(order_[i - 1], order_[i])) cell_start_.push_back(i);
    }
    cell_start_.push_back(rows());
    outcome_ = regression.outcome()(order_, Eigen::indexing::all);
  }

  /// The most that λ of feature k can be: it then weighs all levels alike.
  double largest_lambda(int k) const { return 1 - 1 / levels_[k]; }

  Eigen::MatrixXd fit(const KernelSmoother& smoother) const {
    Eigen::MatrixXd fitted(rows(), outcome_.cols());
    fitted(order_, Eigen::indexing::all) = sorted_fit(smoother, true);
    return fitted;
  }

  /// A kernel of high order has denominators near zero, so fits are clipped to the outcome's range.
  double held_out_error(const KernelSmoother& smoother) const {
    const Eigen::ArrayXXd fitted = sorted_fit(smoother, false);
    const Eigen::ArrayXXd clipped = fitted.max(outcome_.minCoeff()).min(1.0);
    return (fitted.isFinite().select(clipped, 0.0) - outcome_.array()).square().sum();
  }

 private:
  int rows() const { return static_cast<int>(order_.size()); }

  /// Relative to the weight of equal values.
  double discrete_weight(const KernelSmoother& smoother, int a, int b) const {
    double weight = 1;
    for (const int k : discrete_) {
      const double lambda = smoother.bandwidths[k];
      if (x_(order_[a], k) != x_(order_[b], k)) weight *= lambda / (levels_[k] - 1) / (1 - lambda);
    }
    return weight;
  }

  Eigen::MatrixXd sorted_fit(const KernelSmoother& smoother, bool with_own) const {
    const Kernel kernel(smoother.order, smoother.family);
    Columns<double> u(rows(), static_cast<int>(continuous_.size()));
    for (int c = 0; c < u.count(); ++c) {
      const double h = smoother.bandwidths[continuous_[c]];
      for (int i = 0; i < rows() && h > 0; ++i) u[c][i] = x_(order_[i], continuous_[c]) / h;
    }
    const std::vector<double> ones(rows(), 1.0);
    Eigen::MatrixXd fitted(rows(), outcome_.cols());
    in_parallel(tbb::blocked_range<int>(0, rows(), 32), [&](const auto& part) {
      std::vector<double> weights(rows());
      for (int i = part.begin(); i < part.end(); ++i) {
        for (std::size_t cell = 0; cell + 1 < cell_start_.size(); ++cell) {
          const int first = cell_start_[cell];
          kernel_products(kernel, u, i, first, cell_start_[cell + 1] - first,
                          discrete_weight(smoother, i, first), &weights[first]);
        }
        if (!with_own) weights[i] = 0;
        const double total = dot(weights.data(), ones.data(), rows());
        for (int d = 0; d < outcome_.cols(); ++d) {
          fitted(i, d) = dot(weights.data(), outcome_.col(d).data(), rows()) / total;
        }
      }
    });
    return fitted;
  }

  const Eigen::MatrixXd& x_;
  std::vector<int> order_;
  std::vector<int> discrete_;
  std::vector<int> continuous_;
  std::vector<double> levels_;
  std::vector<int> cell_start_;
  Eigen::MatrixXd outcome_;
};

}  // namespace

KernelSmoother rule_of_thumb(const Regression& regression, int order, double constant,
                             Scale scale) {
  const auto q =
      static_cast<double>(std::ranges::count(regression.covariates, false, &Covariate::discrete));
  const double n = std::max(regression.rows(), 2);
  KernelSmoother smoother{order, {}};
  for (int k = 0; k < regression.features.cols(); ++k) {
    const double unit = scale_of(Eigen::VectorXd(regression.features.col(k)), scale);
    smoother.bandwidths.push_back(regression.covariates[k].discrete
                                      ? 1 / n
                                      : constant * unit * std::pow(n, -1 / (2 * order + q)));
  }
  return smoother;
}

KernelSmoother cross_validated(const Regression& regression, KernelSmoother start) {
  constexpr int kMaxMoves = 8;
  const Smoother smoother(regression);
  KernelSmoother& best = start;
  double least = smoother.held_out_error(best);
  // Repeats a move for as long as it helps, and says whether it did.
  const auto follow = [&](const auto& move) {
    int moves = 0;
    for (KernelSmoother next = best; moves < kMaxMoves; ++moves) {
      move(next.bandwidths);
      const double error = smoother.held_out_error(next);
      if (error >= least) break;
      least = error;
      best = next;
    }
    return moves > 0;
  };
  const auto scale = [&](int first, int end, double factor) {
    return follow([&](std::vector<double>& h) {
      for (int k = first; k < end; ++k) h[k] *= regression.covariates[k].discrete ? 1 : factor;
    });
  };
  const int features = static_cast<int>(regression.covariates.size());
  if (!scale(0, features, 1.4)) scale(0, features, 1 / 1.4);
  for (int k = 0; k < features; ++k) {
    if (regression.covariates[k].discrete) {
      const double most = smoother.largest_lambda(k);
      follow(
          [&](std::vector<double>& lambda) { lambda[k] = std::min(most, lambda[k] + most / 4); });
    } else if (!scale(k, k + 1, 1.4)) {
      scale(k, k + 1, 1 / 1.4);
    }
  }
  return best;
}

Eigen::MatrixXd nadaraya_watson(const Regression& regression, const KernelSmoother& smoother) {
  return Smoother(regression).fit(smoother);
}

}  // namespace bundlesim
