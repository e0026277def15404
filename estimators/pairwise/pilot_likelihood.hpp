#pragma once

#include <Eigen/Core>
#include <vector>

#include "estimators/pairwise/pairs.hpp"

namespace bundlesim::pairwise {

/// One comparison's rows, each signed so that its outcome is 1. Any constant is the last column.
struct LogitRows {
  LogitRows(const Pairs& pairs, const Comparison& comparison);

  Eigen::MatrixXd x{};
  Eigen::VectorXd weight{};
};

struct Likelihood {
  double value = 0;
  Eigen::VectorXd score{};
  Eigen::MatrixXd information{};
};

/// The pilot's unknowns are θ and then, for each logit, this many: its slopes and any constant.
int unknowns_of_each(const Pairs& pairs);

Likelihood likelihood_at(const Pairs& pairs, const std::vector<LogitRows>& logits,
                         const Eigen::VectorXd& point);

}  // namespace bundlesim::pairwise
