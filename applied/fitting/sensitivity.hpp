#pragma once

#include <functional>

#include "applied/estimation.hpp"

namespace bundlesim {

/// Throws InputError if the method has no bandwidth to vary on such data.
void check_has_bandwidths(const Method& method, const Layout& layout);

/// Sets `sensitivity`, and warns of estimates that move by more than their errors explain. `refit`
/// fits the same sample at a factor, by a method whose bandwidths are already multiplied.
void add_sensitivity(Estimation& estimation,
                     const std::function<BandwidthFit(double, const Method&)>& refit);

/// "half the bandwidths" or "twice the bandwidths".
std::string bandwidths_phrase(double factor);

}  // namespace bundlesim
