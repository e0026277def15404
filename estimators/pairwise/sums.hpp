#pragma once

#include <cstddef>
#include <vector>

#include "estimators/numeric/aligned.hpp"

/// The sums over pairs, in floats. With u a pair's differences in the indices and Λ = Λ(a'u), its
/// residual is r = weight · exp(−½ Σ (u/h)²) · (1 − Λ). Its instruments are the differences in its
/// own index's terms, and then u.
namespace bundlesim::pairwise {

/// A pair with a larger Σ (u/h)² has no weight. Its kernel would be under 4e-7.
inline constexpr float kFarthest = 30;
/// Rows of the right table in one call. Sums over such fixed blocks do not depend on the threads.
inline constexpr int kBlock = 256;

/// Columns of floats: the indices, the terms, and last the weight. Zeros pad them to whole vectors.
class Table {
 public:
  Table() = default;
  Table(int rows, int columns);

  /// An odd number of cache lines keeps the columns from competing for the same part of a cache.
  static constexpr int stride_for(int rows) { return ((rows + 15) / 16 | 1) * 16; }

  int rows() const { return rows_; }
  float* operator[](int column) { return values_.get() + column * stride_; }
  const float* operator[](int column) const { return values_.get() + column * stride_; }

 private:
  int rows_ = 0;
  std::ptrdiff_t stride_ = 0;
  Aligned<float> values_{};
};

/// One comparison's local logit.
struct LocalLogit {
  int indices = 0;
  int coefficients = 0;
  int own_index = 0;
  int first_term = 0;
  int own_terms = 0;
  /// For each term.
  std::vector<int> term_index{};
  std::vector<int> term_parameter{};
  /// For each index: a, and 1/h².
  std::vector<float> slopes{};
  std::vector<float> precisions{};
  /// Pairs farther apart in the own index are skipped. If finite, both tables are sorted by it.
  float reach = 0;

  int terms() const { return static_cast<int>(term_index.size()); }
  int instruments() const { return own_terms + indices; }
  /// What `block_sums` multiplies each instrument by: −∂r/∂θ, then rΛ times each instrument, then
  /// r.
  int factors() const { return coefficients + instruments() + 1; }
  int sums() const { return instruments() * factors() + terms() + 1; }
};

/// Over the pairs of any left row with the right rows of this block: Σ instrument · factor,
/// instrument by instrument, then Σ r · difference for each term, and last Σ rΛ.
std::vector<double> block_sums(const LocalLogit& logit, const Table& left, const Table& right,
                               int block);

/// Adds to `out`, in each right row of this block, Σ r · instrument over the left rows. It has a
/// column for each instrument.
void add_block_scores(const LocalLogit& logit, const Table& left, const Table& right, int block,
                      Table& out);

}  // namespace bundlesim::pairwise
