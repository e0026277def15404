#pragma once

#include <Eigen/Core>
#include <string>
#include <vector>

#include "model/sample.hpp"

namespace bundlesim::pairwise {

/// A covariate with a free coefficient, in one index.
struct Term {
  int index = 0;
  int parameter = 0;
};

/// Some rows of the covariates, centred and scaled.
struct Side {
  /// Rows × columns: the normalised covariate of each index, and then each Term.
  Eigen::MatrixXd values{};
  Eigen::VectorXd weight{};
  /// Whose each row is. Empty for the row that stands for nobody.
  std::vector<int> person{};

  int rows() const { return static_cast<int>(values.rows()); }
};

/// The pairs in which one member's choice contains an index and the other's does not. They are
/// never listed: each is a row of `choosers` less a row of `others`, with the product of their
/// weights. In a panel `choosers` is one row of zeros, and `others` holds the differences negated.
struct Comparison {
  int index = 0;
  /// The index's own Terms are `terms` in a row, from `first_term`.
  int first_term = 0;
  int terms = 0;
  Side choosers{};
  Side others{};

  double pairs() const { return choosers.weight.sum() * others.weight.sum(); }
};

/// A sample as the estimator sees it. Coefficients are in the units of the scaled covariates.
struct Pairs {
  /// Throws Failure if a covariate never differs, or an index with a free coefficient has no pair.
  Pairs(const Sample& sample, const std::vector<Parameter>& free);

  int indices() const { return layout.index_count(); }
  int coefficients() const { return static_cast<int>(parameters.size()); }
  int columns() const { return indices() + static_cast<int>(terms.size()); }
  /// Columns × indices: a Side's values times this are its indices at θ.
  Eigen::MatrixXd loadings(const Eigen::VectorXd& theta) const;
  /// Of an index's differences at θ within the comparison's pairs.
  double spread(const Comparison& comparison, int index, const Eigen::VectorXd& theta) const;
  /// For messages: "good 1", "bundle 12".
  std::string index_name(int index) const;
  const Covariate& covariate(int parameter) const;
  const std::string& normalised_name(int index) const;

  Layout layout;
  std::vector<Parameter> parameters;
  int clusters = 0;
  /// For each person.
  std::vector<int> cluster{};
  /// In the order of their indices.
  std::vector<Term> terms{};
  /// What each index, and each coefficient, is multiplied by to be in the sample's units.
  Eigen::VectorXd index_unit{};
  Eigen::VectorXd unit{};
  /// One for each index that has pairs.
  std::vector<Comparison> comparisons{};
};

}  // namespace bundlesim::pairwise
