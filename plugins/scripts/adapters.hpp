#pragma once

#include <memory>
#include <string>
#include <vector>

#include "plugins/scripts/load.hpp"

namespace bundlesim::scripts {

/// What a script may estimate, or give the true value of: the parameters, then the intercepts.
std::vector<std::string> coefficient_names(const Layout& layout);

/// Tries the script's functions, and throws InputError if they do not make a design.
std::shared_ptr<const Design> make_design(const std::string& name, const FromScript& origin);

std::shared_ptr<const Estimator> make_estimator(const std::string& name, const FromScript& origin,
                                                std::vector<std::string> estimates,
                                                std::vector<OptionSpec> specs);

/// The coefficients that the script's `fit` returns for a sample of the design. Throws InputError.
std::vector<std::string> trial_estimates(const FromScript& origin, const Options& options,
                                         const Design& design, int people);

}  // namespace bundlesim::scripts
