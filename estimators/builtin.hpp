#pragma once

#include "model/registry.hpp"

namespace bundlesim {

/// Adds every built-in estimator. `estimate` takes the first that applies.
void add_builtin_estimators(Registry<Estimator>& registry);

}  // namespace bundlesim
