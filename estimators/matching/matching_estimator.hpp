#pragma once

#include <memory>

#include "model/estimator.hpp"

namespace bundlesim {

/// Localised maximum rank correlation, for a cross-section (Section 2.1 of the paper).
std::shared_ptr<const Estimator> make_mrc();

/// Localised maximum score, for a panel (Section 3.1).
std::shared_ptr<const Estimator> make_ms();

}  // namespace bundlesim
