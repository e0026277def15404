#include "estimators/pairwise/spread.hpp"

#include <algorithm>
#include <cstdint>
#include <numbers>
#include <string_view>
#include <vector>

#include "estimators/pairwise/batch.hpp"
#include "model/random.hpp"
#include "numerics/linear.hpp"

namespace bundlesim::pairwise {
namespace {

int distinct_people(const Sample& sample) {
  std::vector<std::uint64_t> hashes(sample.people());
  std::vector<double> record;
  for (int person = 0; person < sample.people(); ++person) {
    record.clear();
    for (int row = sample.first_row[person]; row < sample.first_row[person + 1]; ++row) {
      record.push_back(sample.choice[row]);
      for (const Eigen::MatrixXd& x : sample.x) {
        for (int c = 0; c < x.cols(); ++c) record.push_back(x(row, c));
      }
      for (int c = 0; c < sample.common.cols(); ++c) record.push_back(sample.common(row, c));
    }
    hashes[person] =
        hash_text({reinterpret_cast<const char*>(record.data()), record.size() * sizeof(double)});
  }
  std::sort(hashes.begin(), hashes.end());
  return static_cast<int>(std::unique(hashes.begin(), hashes.end()) - hashes.begin());
}

}  // namespace

double spread_of(const Eigen::VectorXd& deviations, const Eigen::VectorXd& weights) {
  constexpr double kNormalQuartile = 1.1503493803760079;
  const Eigen::VectorXd counted = (deviations.array() != 0).select(weights, 0);
  return weighted_quantile(deviations.cwiseAbs(), counted, 0.75) / kNormalQuartile;
}

Eigen::VectorXd spreads_within(const Pairs& pairs, const Comparison& comparison,
                               const Eigen::MatrixXd& loadings) {
  const Eigen::MatrixXd indices = crossed(loadings, pairs.rows->values);
  Batch all = batch_of(pairs, comparison, {1, light_deal(pairs, comparison).partners}, 0);
  all.others.insert(all.others.end(), all.choosers.begin(), all.choosers.end());
  Eigen::VectorXd spreads(loadings.cols());
  Eigen::VectorXd values(all.others.size());
  Eigen::VectorXd weights(values.size());
  for (int l = 0; l < spreads.size(); ++l) {
    for (int i = 0; i < values.size(); ++i) {
      values[i] = indices(l, all.others[i].row) - indices(l, all.others[i].less);
      weights[i] = all.others[i].weight;
    }
    if (!pairs.layout.panel()) values.array() -= weighted_quantile(values, weights, 0.5);
    spreads[l] = spread_of(values, weights) * (pairs.layout.panel() ? 1 : std::numbers::sqrt2);
  }
  return spreads;
}

Eigen::VectorXd relative_weights(const Sample& sample) {
  Eigen::VectorXd weights(sample.people());
  for (int person = 0; person < sample.people(); ++person) weights[person] = sample.weight(person);
  weights /= weights.maxCoeff();
  return weights * (distinct_people(sample) / weights.sum());
}

}  // namespace bundlesim::pairwise
