#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "plugins/scripts/load.hpp"

namespace bundlesim::scripts {

struct Outcome;
struct Returned;

/// What a worker holds during a call that takes a sample.
std::size_t call_bytes(const Layout& layout, std::int64_t people);

/// What `read` makes of a call's value, with the call's warnings. An InputError from `read` says
/// what the script returned, and makes a failed fit.
Fit fit_of(const FromScript& origin, const Outcome& outcome, bool explain,
           const std::function<Fit(const Returned&)>& read);

/// Tries the script's functions, and throws InputError if they do not make a design.
std::shared_ptr<const Design> make_design(const std::string& name, const FromScript& origin);

std::shared_ptr<const Estimator> make_estimator(const std::string& name, const FromScript& origin,
                                                std::vector<Quantity> estimates,
                                                std::vector<OptionSpec> specs);

/// What the script's `fit` returns for a sample of the design: the quantities that are `listed` or,
/// if none are, the coefficients and whatever else has a true value. Throws InputError.
std::vector<Quantity> trial_estimates(const FromScript& origin, const Options& options,
                                      const Design& design, int people,
                                      const std::vector<std::string>& listed);

}  // namespace bundlesim::scripts
