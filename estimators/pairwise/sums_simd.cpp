#include <algorithm>
#include <numbers>

#include "estimators/pairwise/sums.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimators/pairwise/sums_simd.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h.
#include "estimators/numeric/floats-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace bundlesim::pairwise::HWY_NAMESPACE {
using namespace bundlesim::HWY_NAMESPACE;

/// A tile of the products, whose sums stay in registers.
constexpr int kTall = 5;
constexpr int kWide = 2;

constexpr int round_up(int count, int step) { return (count + step - 1) / step * step; }

/// The pairs of one left row with `count` right rows from `first`, both whole numbers of vectors.
struct Run {
  const Table& left;
  const Table& right;
  int row = 0;
  int first = 0;
  int count = 0;
};

/// Visits each left row that has right rows of the block within reach.
template <class Visit>
HWY_INLINE void for_each_run(const LocalLogit& logit, const Table& left, const Table& right,
                             int block, const Visit& visit) {
  const int end = std::min(right.rows(), (block + 1) * kBlock);
  const float* index = right[logit.own_index];
  int low = block * kBlock;
  int high = low;
  for (int row = 0; row < left.rows() && low < end; ++row) {
    const float centre = left[logit.own_index][row];
    while (low < end && index[low] < centre - logit.reach) ++low;
    while (high < end && index[high] <= centre + logit.reach) ++high;
    const int first = low / kWidth * kWidth;
    if (low < high) visit(Run{left, right, row, first, round_up(high - first, kWidth)});
  }
}

/// Fills in the run's instruments, its residuals r, and rΛ.
HWY_INLINE void weigh(const LocalLogit& logit, const Run& run, Table& instruments,
                      float* HWY_RESTRICT residual, float* HWY_RESTRICT variance) {
  const Floats d;
  const int count = run.count;
  // The two outputs first hold the distance and the log odds.
  for (int l = 0; l < logit.indices; ++l) {
    const auto centre = hn::Set(d, run.left[l][run.row]);
    const auto precision = hn::Set(d, logit.precisions[l]);
    const auto slope = hn::Set(d, logit.slopes[l] * std::numbers::log2e_v<float>);
    const float* HWY_RESTRICT index = run.right[l] + run.first;
    float* HWY_RESTRICT out = instruments[logit.own_terms + l];
    for (int i = 0; i < count; i += kWidth) {
      const auto u = hn::Sub(centre, hn::Load(d, index + i));
      const auto distance = l == 0 ? hn::Zero(d) : hn::Load(d, residual + i);
      const auto odds = l == 0 ? hn::Zero(d) : hn::Load(d, variance + i);
      hn::Store(u, d, out + i);
      hn::Store(hn::MulAdd(hn::Mul(u, precision), u, distance), d, residual + i);
      hn::Store(hn::MulAdd(u, slope, odds), d, variance + i);
    }
  }
  const int weight_column = logit.indices + logit.terms();
  const auto left_weight = hn::Set(d, run.left[weight_column][run.row]);
  const float* HWY_RESTRICT weight = run.right[weight_column] + run.first;
  const auto farthest = hn::Set(d, kFarthest);
  const auto sure = hn::Set(d, 40.0F);  // Keeps subnormal numbers, which are slow, out of the sums.
  for (int i = 0; i < count; i += kWidth) {
    const auto distance = hn::Load(d, residual + i);
    const auto bell = exp2_in_range(
        d, hn::Mul(hn::Min(distance, farthest), hn::Set(d, -std::numbers::log2e_v<float> / 2)));
    const auto odds =
        exp2_in_range(d, hn::Max(hn::Min(hn::Load(d, variance + i), sure), hn::Neg(sure)));
    const auto miss = hn::Div(hn::Set(d, 1.0F), hn::Add(odds, hn::Set(d, 1.0F)));
    const auto both = hn::Mul(left_weight, hn::Load(d, weight + i));
    const auto r =
        hn::IfThenElseZero(hn::Lt(distance, farthest), hn::Mul(hn::Mul(both, bell), miss));
    hn::Store(r, d, residual + i);
    hn::Store(hn::Mul(r, hn::Mul(odds, miss)), d, variance + i);
  }
  for (int t = 0; t < logit.own_terms; ++t) {
    float* HWY_RESTRICT out = instruments[t];
    const int column = logit.indices + logit.first_term + t;
    const auto centre = hn::Set(d, run.left[column][run.row]);
    const float* HWY_RESTRICT values = run.right[column] + run.first;
    for (int i = 0; i < count; i += kWidth) {
      hn::Store(hn::Sub(centre, hn::Load(d, values + i)), d, out + i);
    }
  }
}

/// Fills in the factors that come before r. Adds r · difference to each term's vector of sums, and
/// rΛ to the vector after those.
HWY_INLINE void differentiate(const LocalLogit& logit, const Run& run, const Table& instruments,
                              const float* HWY_RESTRICT variance, Table& factors,
                              float* HWY_RESTRICT term_sums) {
  const Floats d;
  const int count = run.count;
  const float* HWY_RESTRICT residual = factors[logit.factors() - 1];
  for (int t = 0; t < logit.terms(); ++t) {
    const int l = logit.term_index[t];
    const int p = logit.term_parameter[t];
    // β enters several indices, whose derivatives add up.
    const auto begin = logit.term_parameter.begin();
    const bool fresh = std::find(begin, begin + t, p) == begin + t;
    const auto precision = hn::Set(d, logit.precisions[l]);
    const auto slope = hn::Set(d, logit.slopes[l]);
    const auto centre = hn::Set(d, run.left[logit.indices + t][run.row]);
    const float* HWY_RESTRICT values = run.right[logit.indices + t] + run.first;
    const float* HWY_RESTRICT u = instruments[logit.own_terms + l];
    float* HWY_RESTRICT out = factors[p];
    auto sum = hn::Load(d, term_sums + t * kWidth);
    for (int i = 0; i < count; i += kWidth) {
      const auto difference = hn::Sub(centre, hn::Load(d, values + i));
      const auto r = hn::Load(d, residual + i);
      const auto fall = hn::MulAdd(hn::Mul(hn::Load(d, u + i), precision), r,
                                   hn::Mul(hn::Load(d, variance + i), slope));
      hn::Store(hn::MulAdd(fall, difference, fresh ? hn::Zero(d) : hn::Load(d, out + i)), d,
                out + i);
      sum = hn::MulAdd(r, difference, sum);
    }
    hn::Store(sum, d, term_sums + t * kWidth);
  }
  auto total = hn::Load(d, term_sums + logit.terms() * kWidth);
  for (int i = 0; i < count; i += kWidth) total = hn::Add(total, hn::Load(d, variance + i));
  hn::Store(total, d, term_sums + logit.terms() * kWidth);
  for (int k = 0; k < logit.instruments(); ++k) {
    const float* HWY_RESTRICT instrument = instruments[k];
    float* HWY_RESTRICT out = factors[logit.coefficients + k];
    for (int i = 0; i < count; i += kWidth) {
      hn::Store(hn::Mul(hn::Load(d, variance + i), hn::Load(d, instrument + i)), d, out + i);
    }
  }
}

/// Adds the products of kTall instruments and kWide factors to their vectors of sums, whose rows
/// are `stride` vectors apart.
HWY_INLINE void add_tile(const float* HWY_RESTRICT a, const float* HWY_RESTRICT b, int count,
                         float* HWY_RESTRICT sums, int stride) {
  const Floats d;
  constexpr int kColumn = Table::stride_for(kBlock);
  hn::Vec<Floats> tile[kTall][kWide];
  for (int r = 0; r < kTall; ++r) {
    for (int c = 0; c < kWide; ++c) tile[r][c] = hn::Load(d, sums + (r * stride + c) * kWidth);
  }
  for (int i = 0; i < count; i += kWidth) {
    for (int r = 0; r < kTall; ++r) {
      const auto instrument = hn::Load(d, a + r * kColumn + i);
      for (int c = 0; c < kWide; ++c) {
        tile[r][c] = hn::MulAdd(instrument, hn::Load(d, b + c * kColumn + i), tile[r][c]);
      }
    }
  }
  for (int r = 0; r < kTall; ++r) {
    for (int c = 0; c < kWide; ++c) hn::Store(tile[r][c], d, sums + (r * stride + c) * kWidth);
  }
}

std::vector<double> block_sums_simd(const LocalLogit& logit, const Table& left, const Table& right,
                                    int block) {
  const int tall = round_up(logit.instruments(), kTall);
  const int wide = round_up(logit.factors(), kWide);
  Table instruments(kBlock, tall);
  Table factors(kBlock, wide);
  Table variance(kBlock, 1);
  Table lanes((tall * wide + logit.terms() + 1) * kWidth, 1);
  std::vector<double> sums(logit.sums());
  // Floats hold the sums of a few runs only, so that their error does not grow with the sample.
  const auto flush = [&] {
    double* sum = sums.data();
    const auto take = [&](int vector) {
      *sum++ +=
          hn::GetLane(hn::SumOfLanes(Floats(), hn::Load(Floats(), lanes[0] + vector * kWidth)));
    };
    for (int r = 0; r < logit.instruments(); ++r) {
      for (int c = 0; c < logit.factors(); ++c) take(r * wide + c);
    }
    for (int t = 0; t <= logit.terms(); ++t) take(tall * wide + t);
    std::fill_n(lanes[0], lanes.rows(), 0.0F);
  };
  int runs = 0;
  for_each_run(logit, left, right, block, [&](const Run& run) {
    weigh(logit, run, instruments, factors[logit.factors() - 1], variance[0]);
    differentiate(logit, run, instruments, variance[0], factors, lanes[0] + tall * wide * kWidth);
    for (int r = 0; r < tall; r += kTall) {
      for (int c = 0; c < wide; c += kWide) {
        add_tile(instruments[r], factors[c], run.count, lanes[0] + (r * wide + c) * kWidth, wide);
      }
    }
    if (++runs % 32 == 0) flush();
  });
  flush();
  return sums;
}

void add_block_scores_simd(const LocalLogit& logit, const Table& left, const Table& right,
                           int block, Table& out) {
  const Floats d;
  Table instruments(kBlock, logit.instruments());
  Table scratch(kBlock, 2);
  const float* residual = scratch[0];
  for_each_run(logit, left, right, block, [&](const Run& run) {
    weigh(logit, run, instruments, scratch[0], scratch[1]);
    for (int k = 0; k < logit.instruments(); ++k) {
      const float* instrument = instruments[k];
      float* sum = out[k] + run.first;
      for (int i = 0, count = run.count; i < count; i += kWidth) {
        hn::Store(hn::MulAdd(hn::Load(d, residual + i), hn::Load(d, instrument + i),
                             hn::Load(d, sum + i)),
                  d, sum + i);
      }
    }
  });
}

}  // namespace bundlesim::pairwise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bundlesim::pairwise {

HWY_EXPORT(block_sums_simd);
HWY_EXPORT(add_block_scores_simd);

Table::Table(int rows, int columns)
    : rows_(rows), stride_(stride_for(rows)), values_(make_aligned<float>(stride_ * columns)) {
  std::fill_n(values_.get(), stride_ * columns, 0.0F);
}

std::vector<double> block_sums(const LocalLogit& logit, const Table& left, const Table& right,
                               int block) {
  return HWY_DYNAMIC_DISPATCH(block_sums_simd)(logit, left, right, block);
}

void add_block_scores(const LocalLogit& logit, const Table& left, const Table& right, int block,
                      Table& out) {
  HWY_DYNAMIC_DISPATCH(add_block_scores_simd)(logit, left, right, block, out);
}

}  // namespace bundlesim::pairwise
#endif
