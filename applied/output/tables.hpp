#pragma once

#include <string>
#include <vector>

#include "applied/estimation.hpp"
#include "reports/tables/table.hpp"

/// The tables of an estimation, which text and LaTeX share.
namespace bundlesim {

/// The decimals that show `digits` significant digits of `value`.
int decimals_for(double value, int digits);
std::string figure(double value, int decimals);
/// A count in full, and anything else to four digits.
std::string figure(double value);

reports::Table coefficient_table(const Estimation& estimation);
reports::Table quantity_table(const Estimation& estimation);
reports::Table complement_table(const Estimation& estimation);
reports::Table sensitivity_table(const Estimation& estimation);

reports::Table candidate_table(const Estimation& estimation);
reports::Table test_table(const Estimation& estimation);
reports::Table choice_table(const Estimation& estimation);
reports::Table diagnostic_table(const Estimation& estimation);

}  // namespace bundlesim
