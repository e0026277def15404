#pragma once

#include <string>

#include "estimators/logit/bundle_logit.hpp"

namespace bundlesim {

struct ProbitMaximum {
  /// The coefficients of the utilities, and then atanh of the correlation.
  LogitMaximum maximum{};
  /// Why there is none, or "".
  std::string failure{};
  /// The rows whose choice the fit makes all but impossible. They have no say in it.
  int impossible_rows = 0;
};

/// From a pooled logit that succeeded on the same sample, of two goods.
ProbitMaximum maximise_probit(const Sample& sample, const BundleLogit& logit);

}  // namespace bundlesim
