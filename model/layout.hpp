#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "model/api.hpp"

namespace bundlesim {

/// A set of goods: bit j stands for good j + 1. A choice is one, and so is the owner of an index.
using GoodSet = std::uint32_t;

inline constexpr int kMaxGoods = 4;

constexpr bool contains(GoodSet choice, GoodSet goods) { return (choice & goods) == goods; }

/// An observed regressor. Discrete ones are matched exactly, the others by a kernel.
struct Covariate {
  std::string name;
  bool discrete = false;
  /// What the design's author calls it, such as "price", or "".
  std::string variable{};
};

/// The linear index of a good (X_j'β + S'ρ_j) or of a bundle (W_b'γ_b + S'ρ_b). The coefficient
/// of its first covariate is fixed at 1.
struct Index {
  GoodSet goods = 0;
  std::vector<Covariate> covariates;
};

/// The shape of a sample, without data.
struct Layout {
  int goods = 2;
  /// 1 for a cross-section. In an unbalanced panel, the most that a person has.
  int periods = 1;
  /// The goods in order, each with the same number (at least 1) of covariates. Then the bundles
  /// that have covariates, in the order of `bundles_of`.
  std::vector<Index> indices;
  std::vector<Covariate> common;
  /// Columns outside every index, such as an instrument. Built-in estimators ignore them.
  std::vector<Covariate> extra{};
  /// What the user calls each good, or empty.
  std::vector<std::string> good_names{};
  /// Whether each good has a β of its own.
  bool separate_slopes = false;

  bool panel() const { return periods > 1; }
  int choices() const { return 1 << goods; }
  int index_count() const { return static_cast<int>(indices.size()); }
  /// The covariates of index i, the normalised one included.
  int width(int i) const { return static_cast<int>(indices[i].covariates.size()); }
  int common_count() const { return static_cast<int>(common.size()); }
};

/// Every bundle of two or more goods, by size and then by name: 12, 13, 23, 123.
BUNDLESIM_API std::vector<GoodSet> bundles_of(int goods);

/// The goods' numbers in a row: "1", "13".
BUNDLESIM_API std::string set_name(GoodSet goods);

/// For messages: "tv" or "tv+net" if the goods have names, and else "good 1" or "bundle 12".
BUNDLESIM_API std::string good_label(const Layout& layout, GoodSet goods);

/// The name in a data file of covariate `column` (from 0) of an index: x1_1, x2_1; w_1 with two
/// goods, w12_1 with more. Common regressors are s_1, s_2, and so on.
BUNDLESIM_API std::string column_name(int goods, GoodSet owner, int column);

/// The name of the constant in the utility of a good or a bundle: alpha1, alpha2; alphab, or
/// alpha12 with more than two goods. Only parametric estimators have one.
BUNDLESIM_API std::string intercept_name(int goods, GoodSet owner);

/// A free coefficient.
struct Parameter {
  /// beta; gamma, or gamma12 with more than two goods; rho1, rho2; rhob, or rho12 with more than
  /// two goods. Where a vector has several free entries, the column's number follows: beta_2.
  std::string name;
  /// The index it belongs to. For β, which all goods share, 0.
  int index = 0;
  /// Its column (from 0) among the index's covariates, or among the common regressors.
  int column = 0;
  bool common = false;
};

/// Every free coefficient of the model, in the order β, γ by bundle, ρ by good, ρ by bundle.
BUNDLESIM_API std::vector<Parameter> parameters_of(const Layout& layout);

}  // namespace bundlesim
