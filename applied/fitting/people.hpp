#pragma once

#include "model/sample.hpp"

namespace bundlesim {

/// The same people in an order that depends on neither their order in the file nor the units of a
/// column, and that looks random, so that any part of them is a fair subsample.
Sample in_canonical_order(const Sample& sample);

}  // namespace bundlesim
