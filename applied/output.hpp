#pragma once

#include <string>

#include "applied/estimation.hpp"

/// Estimation → what a person or a program reads. docs/estimate.md describes each form.
namespace bundlesim {

std::string estimation_text(const Estimation& estimation, bool colour);

/// Tables to \input, which need the packages booktabs and longtable.
std::string estimation_latex(const Estimation& estimation);

std::string estimation_json(const Estimation& estimation);

/// One panel for each coefficient. Throws InputError if the estimator gave no curves.
std::string criterion_svg(const Estimation& estimation);

}  // namespace bundlesim
