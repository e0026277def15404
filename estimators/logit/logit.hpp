#pragma once

#include <memory>

#include "model/estimator.hpp"

namespace bundlesim {

/// Maximum likelihood for a multinomial logit over the subsets of goods, on the normalisation of
/// the other estimators. A panel is pooled, with errors clustered by person.
std::shared_ptr<const Estimator> make_logit();

}  // namespace bundlesim
