#pragma once

#include <stdexcept>
#include <string>
#include <utility>

#include "model/fit.hpp"

namespace bundlesim::pairwise {

/// Why a sample gives no estimates. It never leaves the estimator, which makes it a failed Fit.
class Failure : public std::runtime_error {
 public:
  explicit Failure(const std::string& reason) : Failure(failed_fit(reason)) {}
  explicit Failure(Fit failed) : std::runtime_error(failed.failure), fit(std::move(failed)) {}

  Fit fit;
};

}  // namespace bundlesim::pairwise
