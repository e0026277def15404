#pragma once

#include <string>

#include "model/registry.hpp"

namespace bundlesim::cli {

/// The JSON Schema of an entry of a study's "estimators", with each estimator's own options.
std::string estimator_schema(const Registry<Estimator>& estimators);

}  // namespace bundlesim::cli
