#pragma once

#include "model/registry.hpp"

namespace bundlesim {

/// Adds mrc, ms, lad and logit.
void add_builtin_estimators(Registry<Estimator>& registry);

}  // namespace bundlesim
