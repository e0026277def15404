#pragma once

#include <stdexcept>

namespace bundlesim::pairwise {

/// Why a sample gives no estimates. It never leaves the estimator, which makes it a failed Fit.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace bundlesim::pairwise
