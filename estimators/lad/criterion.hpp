#pragma once

#include <vector>

#include "estimators/lad/differences.hpp"
#include "estimators/search/sign_criterion.hpp"
#include "model/random.hpp"
#include "model/sample.hpp"

namespace bundlesim {

struct LadForm {
  bool rho_b = false;
  LadLoss loss = LadLoss::kDebiased;
  /// Whether a silent pair, whose signs predict no choice, can be charged. For two goods only.
  bool charged = false;

  auto operator<=>(const LadForm&) const = default;
};

inline bool usable_first_stage(const Eigen::MatrixXd& fitted) {
  return fitted.size() > 0 && (fitted.array().abs() < 1e30).all();
}

/// LAD's sum over pairs and choices, at a first stage.
class LadCriterion {
 public:
  /// `fitted` has the rows of Regression, and must be usable. `counts` says how many times each
  /// person is in the sample, if not once. The pairs of a person and a copy, whose loss is a
  /// constant, are left out.
  LadCriterion(const Sample& sample, const Eigen::MatrixXd& fitted, const LadForm& form,
               const std::vector<int>& counts = {});
  LadCriterion(const LadCriterion&) = delete;
  LadCriterion& operator=(const LadCriterion&) = delete;

  const SignCriterion& losses() const { return losses_; }
  /// The criterion's rise for each unit of loss.
  double unit() const { return 1.0 / rows_.scale; }
  /// The paper's sum, but for a constant from any pair whose covariates are all equal.
  double value(const Point& theta) const { return value_of(losses_.loss(theta)); }
  double value_of(std::int64_t loss) const;

  /// In the paper's criterion a silent pair is as good as a right prediction, while even the truth
  /// makes wrong ones, through the noise of the first stage. With ρ_b free, the minimum is
  /// therefore at the edge of any box, where nearly all pairs are silent. A charged form minimises
  /// the loss for each prediction made instead, by Dinkelbach's method: it charges a silent pair
  /// that mean loss, and searches again until the mean stops falling. The last charge stays in the
  /// criterion.
  Optimum minimise(const Search& search, const Stream& stream);

 private:
  /// Sets the charge to the mean loss of the pairs that are not silent at θ.
  void charge_mean_loss(const Point& theta);

  bool charged_;
  SignModel model_;
  LadRows rows_;
  SignCriterion losses_;
  /// The pairs, each as many times as it counts, and the most times that one does.
  double counted_pairs_ = 0;
  double most_count_ = 1;
};

}  // namespace bundlesim
