#include "estimators/probit/climb.hpp"

#include <Eigen/Cholesky>
#include <atomic>
#include <cmath>

#include "estimators/probit/probability.hpp"

// The likelihood is not concave, and a long ridge trades the interaction for the correlation.
// Newton's method starts from the logit, with independent tastes. Where the Hessian is not negative
// definite, the outer product of the rows' scores stands in for it.
namespace bundlesim {
namespace {

/// Added to each probability, to drown its rounding error.
constexpr double kLeastProbability = 1e-10;
/// The climb keeps the correlation's atanh within the first, and has failed beyond the second.
constexpr double kFarthestAtanh = 4;
constexpr double kLargestAtanh = 3;
constexpr double kLogitOverProbit = 1.7;

bool is_definite(const Eigen::MatrixXd& information) {
  return information.allFinite() && information.llt().info() == Eigen::Success;
}

class ProbitLikelihood {
 public:
  ProbitLikelihood(const Sample& sample, const LinearUtilities& utilities)
      : sample_(sample), regressors_(utilities.regressors) {
    // The empty set has no utility, so its column can hold the correlation.
    regressors_.push_back({utilities.count(), 0, Eigen::VectorXd::Ones(sample.rows())});
  }

  Derivatives at(const Eigen::VectorXd& theta, bool by_person, bool outer_product) {
    impossible_ = 0;
    return sum_over_rows(sample_, regressors_, theta, by_person, [&](RowBlock& block) {
      for (int row = 0; row < block.value.size(); ++row) {
        const Expansion p =
            probit_probability(block.choice[row], block.utility.row(row).transpose());
        const double probability = p.value + kLeastProbability;
        if (p.value < 100 * kLeastProbability) ++impossible_;
        const Eigen::Vector4d slope = p.gradient / probability;
        Eigen::Matrix4d curvature = slope * slope.transpose();
        if (!outer_product) curvature -= p.hessian / probability;
        block.value[row] = std::log(probability);
        block.slope.row(row) = slope.transpose();
        block.curvature.row(row) = curvature.reshaped().transpose();
      }
    });
  }

  Derivatives for_climbing(const Eigen::VectorXd& theta) {
    if (!theta.allFinite() || std::abs(theta[theta.size() - 1]) > kFarthestAtanh) {
      return {-HUGE_VAL, Eigen::VectorXd::Zero(theta.size()),
              Eigen::MatrixXd::Zero(theta.size(), theta.size())};
    }
    Derivatives exact = at(theta, false, false);
    return is_definite(exact.information) ? exact : at(theta, false, true);
  }

  /// At the last point.
  int impossible_rows() const { return impossible_; }

 private:
  const Sample& sample_;
  std::vector<UtilityRegressor> regressors_;
  std::atomic<int> impossible_ = 0;
};

}  // namespace

ProbitMaximum maximise_probit(const Sample& sample, const BundleLogit& logit) {
  // A decrement is the squared distance to the top, in standard errors.
  constexpr NewtonRules kRules{.most_steps = 80, .least_decrement = 1e-14};
  constexpr double kNearEnough = 1e-6;
  const int count = logit.utilities().count();
  Eigen::VectorXd start = Eigen::VectorXd::Zero(count + 1);
  start.head(count) = logit.maximum().centred / kLogitOverProbit;
  ProbitLikelihood likelihood(sample, logit.utilities());
  const Ascent top = maximise(
      [&](const Eigen::VectorXd& theta) { return likelihood.for_climbing(theta); }, start, kRules);
  if (std::abs(top.point[count]) > kLargestAtanh) {
    return {.failure =
                std::string("the data cannot tell the interaction from correlated tastes: the "
                            "likelihood is greatest at a correlation of about ") +
                (top.point[count] > 0 ? "1" : "-1")};
  }
  const Derivatives at = likelihood.at(top.point, true, false);
  if (top.step.size() == 0 || top.step.dot(top.here.scores.col(0)) > kNearEnough ||
      !is_definite(at.information) || !invert(at.information)) {
    return {.failure =
                "the data cannot tell the interaction from correlated tastes: the "
                "likelihood has no clear maximum"};
  }
  return {maximum_at(sample, logit.utilities(), top.point, at), "", likelihood.impossible_rows()};
}

}  // namespace bundlesim
