#pragma once

#include <Eigen/Core>
#include <memory>
#include <string>
#include <vector>

#include "model/sample.hpp"

namespace bundlesim::pairwise {

/// In the units of the scaled covariates, a value beyond this is an outlier.
inline constexpr double kFarOut = 6;

/// A covariate with a free coefficient, in one index.
struct Term {
  int index = 0;
  int parameter = 0;
};

/// The sample's rows, centred and scaled.
struct Rows {
  /// Columns × rows: the normalised covariate of each index, and then each Term. A last row of
  /// zeros stands for nobody.
  Eigen::MatrixXd values{};
  Eigen::VectorXd weight{};
  std::vector<GoodSet> choice{};
  std::vector<int> person{};
  std::vector<int> cluster{};
  int clusters = 0;

  int nobody() const { return static_cast<int>(choice.size()); }
};

/// The pairs in which one member's choice contains an index and the other's does not: each of the
/// choosers with each of the others, in a panel only with those of the same person. They are never
/// all listed (batch.hpp), so memory is linear in the rows.
struct Comparison {
  int index = 0;
  /// The index's own Terms are `terms` in a row, from `first_term`.
  int first_term = 0;
  int terms = 0;
  /// Rows. In a panel they are in order.
  std::vector<int> choosers{};
  std::vector<int> others{};
  /// The weights of all the pairs and of all the rows, and the number of pairs.
  double pairs = 0;
  double rows = 0;
  double listed = 0;
};

/// A sample as the estimator sees it. Coefficients are in the units of the scaled covariates.
struct Pairs {
  /// Throws Failure if a covariate never differs, or an index with a free coefficient has no pair.
  Pairs(const Sample& sample, const std::vector<Parameter>& free);

  int indices() const { return layout.index_count(); }
  int coefficients() const { return static_cast<int>(parameters.size()); }
  int columns() const { return indices() + static_cast<int>(terms.size()); }
  /// Columns × indices: a row's values times this are its indices at θ.
  Eigen::MatrixXd loadings(const Eigen::VectorXd& theta) const;
  /// The same rows, which are shared, under other comparisons. It counts their pairs.
  Pairs with(std::vector<Comparison> other) const;
  /// For messages: "good 1", "bundle 12".
  std::string index_name(int index) const;
  const Covariate& covariate(int parameter) const;
  const std::string& normalised_name(int index) const;

  Layout layout;
  std::vector<Parameter> parameters;
  std::shared_ptr<const Rows> rows{};
  /// In the order of their indices.
  std::vector<Term> terms{};
  /// What each index, and each coefficient, is multiplied by to be in the sample's units.
  Eigen::VectorXd index_unit{};
  Eigen::VectorXd unit{};
  /// One for each index that has pairs.
  std::vector<Comparison> comparisons{};
};

}  // namespace bundlesim::pairwise
