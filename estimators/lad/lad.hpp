#pragma once

#include <memory>

#include "model/estimator.hpp"

namespace bundlesim {

/// Least absolute deviations, for a cross-section or a panel (Sections 2.2 and 3.2 of the paper).
std::shared_ptr<const Estimator> make_lad();

}  // namespace bundlesim
