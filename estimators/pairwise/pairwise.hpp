#pragma once

#include <memory>

#include "model/estimator.hpp"

namespace bundlesim {

/// Our addition, not the paper's: it matches pairs on their indices. See docs/pairwise.md.
std::shared_ptr<const Estimator> make_pairwise();

}  // namespace bundlesim
