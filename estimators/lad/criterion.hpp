#pragma once

#include <vector>

#include "estimators/lad/differences.hpp"
#include "estimators/search/sign_criterion.hpp"
#include "model/sample.hpp"

namespace bundlesim {

/// LAD's sum over pairs and choices, at a first stage.
class LadCriterion {
 public:
  /// `fitted` has the rows of Regression, and must be finite.
  LadCriterion(const Sample& sample, const Eigen::MatrixXd& fitted, bool rho_b, LadLoss loss);
  LadCriterion(const LadCriterion&) = delete;
  LadCriterion& operator=(const LadCriterion&) = delete;

  const SignCriterion& losses() const { return losses_; }
  /// The criterion's rise for each unit of loss.
  double unit() const { return 1.0 / rows_.scale; }
  /// The paper's sum, but for a constant from any pair whose covariates are all equal.
  double value(const Point& theta) const;

 private:
  SignModel model_;
  LadRows rows_;
  SignCriterion losses_;
};

}  // namespace bundlesim
