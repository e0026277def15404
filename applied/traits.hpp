#pragma once

#include "model/estimator.hpp"

/// What `estimate` knows of the built-in estimators beyond their interface.
namespace bundlesim {

/// Whether it compares rows that agree in every covariate outside the index that it is fitting.
inline bool matches_covariates(const Estimator& estimator) {
  return estimator.name() == "mrc" || estimator.name() == "ms";
}

/// Whether it takes a panel's rows as so many people.
inline bool pools_periods(const Estimator& estimator) { return estimator.name() == "logit"; }

/// Such an estimator has constants, needs no normalised covariate, and has no search box.
inline bool is_logit(const Estimator& estimator) {
  return pools_periods(estimator) || estimator.name() == "clogit";
}

}  // namespace bundlesim
