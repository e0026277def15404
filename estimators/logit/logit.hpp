#pragma once

#include <memory>
#include <string>

#include "model/estimator.hpp"

namespace bundlesim {

/// Maximum likelihood for a multinomial logit over the subsets of goods, on the normalisation of
/// the other estimators. A panel is pooled, with errors clustered by person. Where the goods have
/// no covariate, the errors set the scale.
std::shared_ptr<const Estimator> make_logit();

/// The same logit in a panel, with fixed effects that a conditional likelihood removes.
std::shared_ptr<const Estimator> make_clogit();

/// For advice that names one.
inline std::string logit_name(bool conditional) { return conditional ? "clogit" : "logit"; }

}  // namespace bundlesim
