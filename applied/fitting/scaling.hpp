#pragma once

#include <string>
#include <vector>

#include "model/sample.hpp"

namespace bundlesim {

/// For each block (applied/fitting/blocks.hpp) and column: the user's units in one unit of the
/// sample.
struct Scales {
  std::vector<std::vector<double>> of;

  /// What turns the sample's coefficient into the user's.
  double coefficient_factor(const Layout& layout, const Parameter& parameter) const;
  /// That of the covariate with this name, or 1 if there is none.
  double of_covariate(const Layout& layout, const std::string& name) const;
};

/// Scales that leave the sample as it is.
Scales unit_scales(const Layout& layout);

/// Centres each column and gives it a standard deviation of 1, to within a millionth. Columns that
/// share a coefficient share their pooled deviation. If `robust`, it is a measure of spread that
/// outliers do not move, so that one wild value cannot push a coefficient out of the search box.
Scales standardise(Sample& sample, bool robust = false);

/// Pulls each continuous column in to five robust deviations of its median. A logit fitted to the
/// result speaks for the bulk of the data, as the semiparametric estimators do.
Sample winsorised(Sample sample);

}  // namespace bundlesim
