#pragma once

#include <string>

#include "applied/dataset.hpp"
#include "applied/method.hpp"

/// Why a method cannot be fitted to some data. Each gives "" if it sees no reason.
namespace bundlesim {

/// The shape of the data, or the options.
std::string layout_obstacle(const Method& method, const Layout& layout);

/// Weights or clusters that the estimator would ignore.
std::string sampling_obstacle(const Estimator& estimator, const Sample& sample);

/// Regressors or choices that do not vary between the rows that it compares.
std::string variation_obstacle(const Method& method, const Dataset& data);

/// The first of those three.
std::string obstacle_to(const Method& method, const Dataset& data);

}  // namespace bundlesim
