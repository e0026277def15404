#pragma once

#include <string>

#include "applied/estimation.hpp"

/// Estimation → what a person or a program reads. docs/estimate.md describes each form.
namespace bundlesim {

BUNDLESIM_API std::string estimation_text(const Estimation& estimation, bool colour);

/// Tables to \input, which need the packages booktabs and longtable.
BUNDLESIM_API std::string estimation_latex(const Estimation& estimation);

BUNDLESIM_API std::string estimation_json(const Estimation& estimation);

/// A line for each coefficient, with its estimate alone.
BUNDLESIM_API std::string point_estimates_text(const Estimation& estimation);

/// The estimates against the bandwidths. For an estimation that has `sensitivity`.
BUNDLESIM_API std::string sensitivity_svg(const Estimation& estimation);

/// One panel for each coefficient. Throws InputError if the estimator gave no curves.
BUNDLESIM_API std::string criterion_svg(const Estimation& estimation);

}  // namespace bundlesim
