#pragma once

#include <set>
#include <string>
#include <vector>

#include "model/layout.hpp"

/// What defeats identification, as far as a trial sample can show it. Each function appends to
/// `warnings`.
namespace bundlesim {

struct Sample;

void warn_of_rare_choices(const Sample& sample, const std::set<GoodSet>& not_offered,
                          std::vector<std::string>& warnings);

/// A discrete first regressor, a wrong "discrete" mark, no variation, collinearity, and in a panel
/// a regressor on which no two periods match. A regressor with up to `few` values counts as
/// discrete.
void warn_of_covariates(const Sample& sample, std::size_t few, std::vector<std::string>& warnings);

/// A good or a bundle that is chosen less as its normalised covariate rises. It is for designs
/// whose utilities cannot be seen.
void warn_of_falling_choices(const Sample& sample, std::vector<std::string>& warnings);

}  // namespace bundlesim
