#pragma once

#include <Eigen/Core>
#include <vector>

#include "estimators/pairwise/pairs.hpp"
#include "numerics/newton.hpp"

namespace bundlesim::pairwise {

/// One comparison's rows, each signed so that its outcome is 1. Any constant is the last column.
struct LogitRows {
  LogitRows(const Pairs& pairs, const Comparison& comparison);

  Eigen::MatrixXd x{};
  Eigen::VectorXd weight{};
};

/// The pilot's unknowns are θ and then, for each logit, this many: its slopes and any constant.
int unknowns_of_each(const Pairs& pairs);

Derivatives likelihood_at(const Pairs& pairs, const std::vector<LogitRows>& logits,
                          const Eigen::VectorXd& point);

}  // namespace bundlesim::pairwise
