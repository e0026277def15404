#pragma once

#include <Eigen/Core>

#include "model/layout.hpp"

namespace bundlesim {

/// A function of four unknowns at one point.
struct Expansion {
  double value = 0;
  Eigen::Vector4d gradient = Eigen::Vector4d::Zero();
  Eigen::Matrix4d hessian = Eigen::Matrix4d::Zero();
};

/// The probability of a choice among two goods whose tastes are standard normal. The unknowns are
/// atanh of the tastes' correlation, the indices of the two goods, and what having both adds. Its
/// error is about 1e-16, however small it is.
Expansion probit_probability(GoodSet choice, const Eigen::Vector4d& unknowns);

}  // namespace bundlesim
