#pragma once

#include <string>
#include <vector>

#include "estimators/search/sign_criterion.hpp"
#include "model/random.hpp"

namespace bundlesim {

/// The best end of up to `search.searches` runs of `minimise`, each from new starting points.
///
/// One run may stop at a local minimum. So they go on until the first few have all ended at one
/// place, or many have been made and the least loss has been found repeatedly. The first run is
/// that of `minimise` on the same stream, so more never do worse.
Optimum minimise_repeatedly(const SignCriterion& criterion, const Search& search,
                            const Stream& stream);

/// Adds to a fit what the search says of itself: warnings of a flat criterion and of distant
/// rivals and, if `explain`, the counts of runs. `names` are the coefficients', and `stage` is such
/// as "beta step: ".
void report_search(const Optimum& optimum, const Range& range,
                   const std::vector<std::string>& names, const std::string& stage, bool explain,
                   Fit& fit);

}  // namespace bundlesim
