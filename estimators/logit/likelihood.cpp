#include "estimators/logit/likelihood.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "estimators/numeric/parallel.hpp"

// A row's likelihood depends on the coefficients only through a few utilities. The model gives its
// derivatives by those, and the chain rule is then a dot product over the rows of a block for each
// two regressors.
namespace bundlesim {
namespace {

/// So that a block's columns stay in the first cache.
constexpr int kRowsInBlock = 256;
constexpr int kRowsInBatch = 4096;

/// Adds to the lower triangle of the information. `scores` becomes rows × coefficients.
void add_row_block(const RowBlock& block, int first,
                   const std::vector<UtilityRegressor>& regressors, Eigen::ArrayXXd& scores,
                   Derivatives& sums) {
  const auto rows = block.value.size();
  const auto sets = block.utility.cols();
  sums.value += block.value.sum();
  scores.setZero(rows, sums.information.rows());
  for (const UtilityRegressor& a : regressors) {
    const auto x = a.values.segment(first, rows).array();
    scores.col(a.coefficient) += x * block.slope.col(a.goods);
    for (const UtilityRegressor& b : regressors) {
      if (b.coefficient > a.coefficient) continue;
      const auto both = std::max(a.goods, b.goods) * sets + std::min(a.goods, b.goods);
      sums.information(a.coefficient, b.coefficient) +=
          (x * b.values.segment(first, rows).array() * block.curvature.col(both)).sum();
    }
  }
}

}  // namespace

std::vector<double> weights_over_mean(const Sample& sample) {
  if (sample.weights.empty()) return {};
  double mean = 0;
  for (const double weight : sample.weights) mean += weight / sample.people();
  std::vector<double> weights = sample.weights;
  for (double& weight : weights) weight /= mean;
  return weights;
}

Derivatives sum_over_people(const Sample& sample, int coefficients, bool by_person,
                            const std::function<void(int, int, Derivatives&)>& add) {
  const auto zeros = [&](int people) {
    return Derivatives{0, Eigen::MatrixXd::Zero(coefficients, by_person ? people : 1),
                       Eigen::MatrixXd::Zero(coefficients, coefficients)};
  };
  const int size = std::max(kRowsInBatch / sample.layout.periods, 1);
  Derivatives total = zeros(sample.people());
  std::vector<Derivatives> batches((sample.people() + size - 1) / size);
  in_parallel(0, static_cast<int>(batches.size()), [&](int b) {
    const int count = std::min(size, sample.people() - b * size);
    Derivatives& sums = batches[b] = zeros(count);
    add(b * size, b * size + count, sums);
    if (by_person) total.scores.middleCols(b * size, count) = std::exchange(sums.scores, {});
  });
  for (const Derivatives& sums : batches) {
    total.value += sums.value;
    total.information += sums.information;
    if (!by_person) total.scores += sums.scores;
  }
  return total;
}

Derivatives sum_over_rows(const Sample& sample, const std::vector<UtilityRegressor>& regressors,
                          const Eigen::VectorXd& theta, bool by_person,
                          const std::function<void(RowBlock&)>& model) {
  const int sets = sample.layout.choices();
  const std::vector<double> weights = weights_over_mean(sample);
  const auto add = [&](int person, int end, Derivatives& sums) {
    const int first_person = person;
    const int last_row = sample.first_row[end];
    RowBlock block;
    Eigen::ArrayXXd scores;
    Eigen::ArrayXi who(kRowsInBlock);
    for (int first = sample.first_row[person]; first < last_row; first += kRowsInBlock) {
      const int rows = std::min(kRowsInBlock, last_row - first);
      block.choice = &sample.choice[first];
      block.utility.setZero(rows, sets);
      block.value.resize(rows);
      block.slope.setZero(rows, sets);
      block.curvature.setZero(rows, sets * sets);
      for (const UtilityRegressor& r : regressors) {
        block.utility.col(r.goods) += theta[r.coefficient] * r.values.segment(first, rows).array();
      }
      model(block);
      for (int row = 0; row < rows; ++row) {
        while (sample.first_row[person + 1] <= first + row) ++person;
        who[row] = person;
        if (weights.empty()) continue;
        block.value[row] *= weights[person];
        block.slope.row(row) *= weights[person];
        block.curvature.row(row) *= weights[person];
      }
      add_row_block(block, first, regressors, scores, sums);
      if (!by_person) sums.scores.array() += scores.colwise().sum().transpose();
      for (int row = 0; by_person && row < rows; ++row) {
        sums.scores.col(who[row] - first_person).array() += scores.row(row).transpose();
      }
    }
  };
  Derivatives total = sum_over_people(sample, static_cast<int>(theta.size()), by_person, add);
  total.information = Eigen::MatrixXd(total.information.selfadjointView<Eigen::Lower>());
  return total;
}

void logit_rows(const ChoiceSets& sets, RowBlock& block) {
  const auto rows = block.value.size();
  const auto count = static_cast<GoodSet>(block.utility.cols());
  // Each choice's utility, then its probability, and at last the probability of containing it.
  Eigen::ArrayXXd p = block.utility;
  const auto for_each_added_good = [&](const auto& visit) {
    for (GoodSet good = 1; good < count; good *= 2) {
      for (GoodSet set = good; set < count; set = (set + 1) | good) visit(set ^ good, set);
    }
  };
  for_each_added_good([&](GoodSet without, GoodSet with) { p.col(with) += p.col(without); });
  Eigen::ArrayXd most = Eigen::ArrayXd::Constant(rows, -HUGE_VAL);
  for (GoodSet d = 0; d < count; ++d) {
    if (sets[d]) most = most.max(p.col(d));
  }
  for (int row = 0; row < rows; ++row) block.value[row] = p(row, block.choice[row]) - most[row];
  Eigen::ArrayXd sum = Eigen::ArrayXd::Zero(rows);
  for (GoodSet d = 0; d < count; ++d) {
    if (sets[d]) {
      sum += p.col(d) = (p.col(d) - most).exp();
    } else {
      p.col(d).setZero();
    }
  }
  block.value -= sum.log();
  p.colwise() *= sum.inverse().eval();
  for_each_added_good([&](GoodSet without, GoodSet with) { p.col(without) += p.col(with); });
  for (GoodSet g = 1; g < count; ++g) {
    for (int row = 0; row < rows; ++row) {
      block.slope(row, g) = static_cast<int>(contains(block.choice[row], g)) - p(row, g);
    }
    for (GoodSet h = 1; h <= g; ++h) {
      block.curvature.col(g * count + h) = p.col(g | h) - p.col(g) * p.col(h);
    }
  }
}

}  // namespace bundlesim
