#include "estimators/pairwise/batch.hpp"

#include <cmath>

namespace bundlesim::pairwise {

Batch batch_of(const Pairs& pairs, const Comparison& comparison, const Deal& deal, int number) {
  const Rows& rows = *pairs.rows;
  if (!pairs.layout.panel()) {
    const auto dealt = [&](const std::vector<int>& side) {
      std::vector<Difference> block;
      block.reserve(side.size() / deal.batches + 1);
      for (std::size_t i = number; i < side.size(); i += deal.batches) {
        block.push_back({side[i], rows.nobody(), rows.weight[side[i]]});
      }
      return block;
    };
    return {dealt(comparison.choosers), dealt(comparison.others)};
  }
  Batch batch{{{rows.nobody(), rows.nobody(), 1}}};
  batch.others.reserve(2 * comparison.choosers.size() / deal.batches);
  const auto start = [&](int b) {
    return comparison.choosers.begin() + std::ssize(comparison.choosers) * b / deal.batches;
  };
  for_each_chooser(pairs, comparison, {start(number), start(number + 1)},
                   [&](int row, std::span<const int> own) {
                     const auto count = static_cast<int>(own.size());
                     const int step = count <= deal.partners ? 1 : 1 + (count - 1) / deal.partners;
                     for (int i = step == 1 ? 0 : row % step; i < count; i += step) {
                       batch.others.push_back({own[i], row, step * rows.weight[row]});
                     }
                   });
  return batch;
}

Deal light_deal(const Pairs& pairs, const Comparison& comparison) {
  constexpr double kBatchSize = 4096;
  constexpr int kFewPartners = 12;
  const double size = pairs.layout.panel() ? comparison.listed : pairs.rows->nobody();
  return {std::max(1, static_cast<int>(std::ceil(size / kBatchSize))), kFewPartners};
}

Eigen::MatrixXd values_of(const Pairs& pairs, std::span<const Difference> differences) {
  const Eigen::MatrixXd& all = pairs.rows->values;
  Eigen::MatrixXd values(differences.size(), all.rows());
  for (int i = 0; i < values.rows(); ++i) {
    // The rows of a block lie far apart.
    constexpr int kAhead = 12;
    if (i + kAhead < values.rows()) {
      __builtin_prefetch(all.col(differences[i + kAhead].row).data());
      __builtin_prefetch(all.col(differences[i + kAhead].row).data() + all.rows() - 1);
    }
    const double* row = all.col(differences[i].row).data();
    const double* less = all.col(differences[i].less).data();
    for (int c = 0; c < values.cols(); ++c) values(i, c) = row[c] - less[c];
  }
  return values;
}

}  // namespace bundlesim::pairwise
