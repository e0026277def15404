#include "estimators/pairwise/equations.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "estimators/numeric/parallel.hpp"
#include "estimators/pairwise/sums.hpp"
#include "numerics/linear.hpp"

namespace bundlesim::pairwise {
namespace {

/// A Side at some θ, as the sums take it.
struct Arranged {
  /// Every value is multiplied by `sign`. Rows are sorted by the index `key`, unless it is −1.
  Arranged(const Side& side, const Eigen::MatrixXd& loadings, int key, double sign)
      : order(side.rows()), table(side.rows(), static_cast<int>(loadings.rows()) + 1) {
    const Eigen::MatrixXd indices = times(side.values, loadings);
    std::iota(order.begin(), order.end(), 0);
    if (key >= 0) {
      std::sort(order.begin(), order.end(), [&](int a, int b) {
        return std::pair(sign * indices(a, key), a) < std::pair(sign * indices(b, key), b);
      });
    }
    const auto fill = [&](int column, const double* from, double factor) {
      float* to = table[column];
      for (const int row : order) *to++ = static_cast<float>(factor * from[row]);
    };
    const int columns = static_cast<int>(loadings.rows());
    for (int c = 0; c < columns; ++c) {
      fill(c, (c < indices.cols() ? indices : side.values).col(c).data(), sign);
    }
    fill(columns, side.weight.data(), 1);
  }

  int blocks() const { return (table.rows() + kBlock - 1) / kBlock; }

  std::vector<int> order;
  Table table;
};

void for_each_block(int count, const std::function<void(int)>& job) { in_parallel(0, count, job); }

/// One comparison at one point.
struct Local {
  Local(const Equations& equations, int k, const Eigen::VectorXd& point)
      : cluster(equations.pairs.cluster),
        comparison(equations.pairs.comparisons[k]),
        loadings(equations.pairs.loadings(point)),
        key(equations.pairs.layout.panel() ? -1 : comparison.index),
        logit{equations.pairs.indices(), equations.pairs.coefficients(), comparison.index,
              comparison.first_term, comparison.terms} {
    for (const Term& term : equations.pairs.terms) {
      logit.term_index.push_back(term.index);
      logit.term_parameter.push_back(term.parameter);
    }
    for (int t = 0; t < comparison.terms; ++t) {
      equation.push_back(logit.term_parameter[comparison.first_term + t]);
      gain.push_back(equations.gains[k]);
    }
    for (int l = 0; l < logit.indices; ++l) {
      equation.push_back(equations.first_slope(k) + l);
      gain.push_back(1);
      logit.slopes.push_back(static_cast<float>(point[equation.back()]));
      logit.precisions.push_back(static_cast<float>(std::pow(equations.windows(l, k), -2)));
    }
    logit.reach = key < 0 ? std::numeric_limits<float>::infinity()
                          : std::sqrt(kFarthest / logit.precisions[key]);
  }

  std::vector<double> sums() const {
    const Arranged left(comparison.choosers, loadings, key, 1);
    const Arranged right(comparison.others, loadings, key, 1);
    std::vector<std::vector<double>> blocks(right.blocks());
    for_each_block(right.blocks(),
                   [&](int b) { blocks[b] = block_sums(logit, left.table, right.table, b); });
    std::vector<double> total(logit.sums());
    for (const std::vector<double>& block : blocks) {
      std::ranges::transform(total, block, total.begin(), std::plus());
    }
    return total;
  }

  void add_to(Evaluation& result, const std::vector<double>& sums) const {
    const double* sum = sums.data();
    for (int i = 0; i < logit.instruments(); ++i) {
      const int row = equation[i];
      for (int p = 0; p < logit.coefficients; ++p) result.jacobian(row, p) += gain[i] * *sum++;
      for (int j = 0; j < logit.instruments(); ++j, ++sum) {
        result.metric(row, equation[j]) += gain[i] * gain[j] * *sum;
        if (j >= logit.own_terms) result.jacobian(row, equation[j]) += gain[i] * *sum;
      }
      result.score[row] += gain[i] * *sum++;
    }
    // The instruments u move with θ too.
    for (int t = 0; t < logit.terms(); ++t) {
      const int row = equation[logit.own_terms + logit.term_index[t]];
      result.jacobian(row, logit.term_parameter[t]) -= *sum++;
    }
  }

  /// Adds the terms of each row of `side` to its cluster. `sign` is −1 if it is the choosers'.
  void add_scores(const Side& side, const Side& partners, double sign,
                  const Eigen::MatrixXd& projection, Eigen::MatrixXd& scores) const {
    if (side.person.empty()) return;
    const Arranged left(partners, loadings, key, sign);
    const Arranged right(side, loadings, key, sign);
    Table terms(side.rows(), logit.instruments());
    for_each_block(right.blocks(),
                   [&](int b) { add_block_scores(logit, left.table, right.table, b, terms); });
    for (int c = 0; c < projection.cols(); ++c) {
      for (int i = 0; i < logit.instruments(); ++i) {
        const double factor = gain[i] * projection(equation[i], c);
        for (int row = 0; row < side.rows(); ++row) {
          scores(cluster[side.person[right.order[row]]], c) += factor * terms[i][row];
        }
      }
    }
  }

  const std::vector<int>& cluster;
  const Comparison& comparison;
  Eigen::MatrixXd loadings;
  int key;
  LocalLogit logit;
  /// For each instrument, the equation that it enters and its factor there.
  std::vector<int> equation{};
  std::vector<double> gain{};
};

}  // namespace

Equations Equations::halved() const {
  Equations result = *this;
  for (int k = 0; k < windows.cols(); ++k) result.windows(pairs.comparisons[k].index, k) /= 2;
  return result;
}

Evaluation Equations::at(const Eigen::VectorXd& point) const {
  const auto size = point.size();
  const int count = static_cast<int>(pairs.comparisons.size());
  std::vector<Local> locals;
  locals.reserve(count);
  for (int k = 0; k < count; ++k) locals.emplace_back(*this, k, point);
  std::vector<std::vector<double>> sums(count);
  for_each_block(count, [&](int k) { sums[k] = locals[k].sums(); });
  Evaluation result{Eigen::VectorXd::Zero(size), Eigen::MatrixXd::Zero(size, size),
                    Eigen::MatrixXd::Zero(size, size)};
  for (int k = 0; k < count; ++k) locals[k].add_to(result, sums[k]);
  return result;
}

Eigen::MatrixXd Equations::cluster_scores(const Eigen::VectorXd& point,
                                          const Eigen::MatrixXd& projection) const {
  Eigen::MatrixXd scores = Eigen::MatrixXd::Zero(pairs.clusters, projection.cols());
  for (int k = 0; k < std::ssize(pairs.comparisons); ++k) {
    const Local local(*this, k, point);
    const Comparison& comparison = local.comparison;
    local.add_scores(comparison.others, comparison.choosers, 1, projection, scores);
    local.add_scores(comparison.choosers, comparison.others, -1, projection, scores);
  }
  return scores;
}

}  // namespace bundlesim::pairwise
