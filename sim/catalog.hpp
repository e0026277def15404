#pragma once

#include <memory>
#include <string>
#include <vector>

#include "model/registry.hpp"

namespace bundlesim {

/// The built-in designs and estimators, and those of the plugins at these paths.
BUNDLESIM_API Catalog make_catalog(const std::vector<std::string>& plugins = {});

/// The design that an argument of a command stands for: a name, a JSON file, a script, or "-" for
/// JSON on standard input.
BUNDLESIM_API std::shared_ptr<const Design> named_design(const std::string& argument,
                                                         const Catalog& catalog);

}  // namespace bundlesim
