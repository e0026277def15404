#pragma once

#include <memory>

#include "model/estimator.hpp"

namespace bundlesim {

/// Maximum likelihood for two goods with normal tastes, whose correlation is free, and an
/// interaction (after Gentzkow 2007). It is normalised as the logit is, and pools a panel.
std::shared_ptr<const Estimator> make_probit();

}  // namespace bundlesim
