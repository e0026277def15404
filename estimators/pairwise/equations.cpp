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

namespace bundlesim::pairwise {
namespace {

/// One side of a batch at some θ, as the sums take it.
struct Arranged {
  /// Every value is multiplied by `sign`. Rows are sorted by the index `key`, unless it is −1.
  Arranged(const Pairs& pairs, const std::vector<Difference>& side, const Eigen::VectorXd& theta,
           int key, double sign)
      : order(side.size()), table(static_cast<int>(side.size()), pairs.columns() + 1) {
    Eigen::MatrixXd values = values_of(pairs, side);
    int column = pairs.indices();
    for (const auto [index, p] : pairs.terms) values.col(index) += theta[p] * values.col(column++);
    std::iota(order.begin(), order.end(), 0);
    if (key >= 0) {
      const double* index = values.col(key).data();
      std::ranges::sort(order, {}, [&](int i) { return std::pair(sign * index[i], i); });
    }
    for (int c = 0; c < pairs.columns(); ++c) {
      float* to = table[c];
      for (const int i : order) *to++ = static_cast<float>(sign * values(i, c));
    }
    float* to = table[pairs.columns()];
    for (const int i : order) *to++ = static_cast<float>(side[i].weight);
  }

  int blocks() const { return (table.rows() + kBlock - 1) / kBlock; }

  std::vector<int> order;
  Table table;
};

/// Of vectors of this size, one for each number below `count`. The order is fixed.
std::vector<double> parallel_sum(int count, int size,
                                 const std::function<std::vector<double>(int)>& part) {
  std::vector<std::vector<double>> parts(count);
  in_parallel(0, count, [&](int i) { parts[i] = part(i); });
  std::vector<double> total(size);
  for (const auto& sums : parts) std::ranges::transform(total, sums, total.begin(), std::plus());
  return total;
}

/// One comparison at one point.
struct Local {
  Local(const Equations& equations, int k, const Eigen::VectorXd& point)
      : pairs(equations.pairs),
        comparison(pairs.comparisons[k]),
        deal(equations.deals[k]),
        theta(point.head(pairs.coefficients())),
        key(pairs.layout.panel() ? -1 : comparison.index),
        stands_for(pairs.layout.panel() ? 1 : deal.batches),
        logit{pairs.indices(), pairs.coefficients(), comparison.index, comparison.first_term,
              comparison.terms} {
    for (const Term& term : pairs.terms) {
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

  std::vector<double> sums(int number) const {
    const Batch batch = batch_of(pairs, comparison, deal, number);
    const Arranged left(pairs, batch.choosers, theta, key, 1);
    const Arranged right(pairs, batch.others, theta, key, 1);
    return parallel_sum(right.blocks(), logit.sums(),
                        [&](int b) { return block_sums(logit, left.table, right.table, b); });
  }

  void add_to(Evaluation& result, std::vector<double> sums) const {
    for (double& sum : sums) sum *= stands_for;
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
    result.weight += *sum;
  }

  /// Adds the terms of each of `side` to the column of its cluster. `sign` is −1 for the choosers.
  void add_scores(const std::vector<Difference>& side, const std::vector<Difference>& partners,
                  double sign, const Eigen::MatrixXd& projection, Eigen::MatrixXd& scores) const {
    const Arranged left(pairs, partners, theta, key, sign);
    const Arranged right(pairs, side, theta, key, sign);
    Table terms(right.table.rows(), logit.instruments());
    in_parallel(0, right.blocks(),
                [&](int b) { add_block_scores(logit, left.table, right.table, b, terms); });
    Eigen::MatrixXd projected = Eigen::MatrixXd::Zero(terms.rows(), projection.cols());
    for (int i = 0; i < logit.instruments(); ++i) {
      const auto own = Eigen::VectorXf::Map(terms[i], terms.rows()).cast<double>();
      for (int c = 0; c < projection.cols(); ++c) {
        projected.col(c) += stands_for * gain[i] * projection(equation[i], c) * own;
      }
    }
    for (int i = 0; i < terms.rows(); ++i) {
      scores.col(pairs.rows->cluster[side[right.order[i]].row]) += projected.row(i).transpose();
    }
  }

  const Pairs& pairs;
  const Comparison& comparison;
  Deal deal;
  Eigen::VectorXd theta;
  int key;
  /// How many of all the pairs each one within a block stands for.
  double stands_for;
  LocalLogit logit;
  /// For each instrument, the equation that it enters and its factor there.
  std::vector<int> equation{};
  std::vector<double> gain{};
};

}  // namespace

void Equations::deal(double partners) {
  // With fewer of the rarer side in a block, time would go on starting it.
  constexpr std::size_t kFewestInBlock = 64;
  deals.clear();
  for (int k = 0; k < windows.cols(); ++k) {
    const Comparison& c = pairs.comparisons[k];
    if (pairs.layout.panel()) {
      const Deal light = light_deal(pairs, c);
      deals.push_back(partners < kPartners ? light : Deal{light.batches});
      continue;
    }
    const double near =
        std::erf(std::sqrt(kFarthest / 2) * windows(c.index, k) / scales(c.index, k));
    const double wanted =
        near * static_cast<double>(c.choosers.size() + c.others.size()) / partners;
    const auto most =
        static_cast<int>(std::min(c.choosers.size(), c.others.size()) / kFewestInBlock);
    deals.push_back({std::max(1, std::min(static_cast<int>(std::lround(wanted)), most))});
  }
}

Equations Equations::halved() const {
  Equations result = *this;
  for (int k = 0; k < windows.cols(); ++k) result.windows(pairs.comparisons[k].index, k) /= 2;
  result.deal(kHalvedPartners);
  return result;
}

Equations Equations::others_halved() const {
  Equations result = *this;
  result.windows /= 2;
  for (int k = 0; k < windows.cols(); ++k) result.windows(pairs.comparisons[k].index, k) *= 2;
  return result;
}

Evaluation Equations::at(const Eigen::VectorXd& point) const {
  const auto count = static_cast<int>(pairs.comparisons.size());
  std::vector<Local> locals;
  locals.reserve(count);
  for (int k = 0; k < count; ++k) locals.emplace_back(*this, k, point);
  std::vector<std::vector<double>> sums(count);
  in_parallel(0, count, [&](int k) {
    sums[k] = parallel_sum(deals[k].batches, locals[k].logit.sums(), [&](int b) {
      if (on_work) on_work(1.0 / deals[k].batches / count);
      return locals[k].sums(b);
    });
  });
  const int size = unknowns();
  Evaluation result{Eigen::VectorXd::Zero(size), Eigen::MatrixXd::Zero(size, size),
                    Eigen::MatrixXd::Zero(size, size)};
  for (int k = 0; k < count; ++k) locals[k].add_to(result, sums[k]);
  return result;
}

Eigen::MatrixXd Equations::cluster_scores(const Eigen::VectorXd& point,
                                          const Eigen::MatrixXd& projection) const {
  const auto count = static_cast<int>(pairs.comparisons.size());
  Eigen::MatrixXd scores = Eigen::MatrixXd::Zero(projection.cols(), pairs.rows->clusters);
  for (int k = 0; k < count; ++k) {
    const Local local(*this, k, point);
    for (int b = 0; b < deals[k].batches; ++b) {
      if (on_work) on_work(1.0 / deals[k].batches / count);
      const Batch batch = batch_of(pairs, local.comparison, deals[k], b);
      local.add_scores(batch.others, batch.choosers, 1, projection, scores);
      if (!pairs.layout.panel())
        local.add_scores(batch.choosers, batch.others, -1, projection, scores);
    }
  }
  return scores.transpose();
}

}  // namespace bundlesim::pairwise
