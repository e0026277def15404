#pragma once

#include <string>
#include <vector>

#include "model/registry.hpp"

namespace bundlesim {

/// The built-in designs and estimators, and those of the plugins at these paths.
Catalog make_catalog(const std::vector<std::string>& plugins = {});

}  // namespace bundlesim
