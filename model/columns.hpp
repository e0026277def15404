#pragma once

#include <span>

#include "model/sample.hpp"

namespace bundlesim {

/// Calls visit(covariate, its column) for every regressor and then every extra column, as a data
/// file orders them. The sample may be const or not.
void for_each_covariate(auto& sample, const auto& visit) {
  const auto block = [&](const std::vector<Covariate>& covariates, auto& x) {
    for (int k = 0; k < x.cols(); ++k) visit(covariates[k], std::span(x.col(k).data(), x.rows()));
  };
  for (int i = 0; i < sample.layout.index_count(); ++i) {
    block(sample.layout.indices[i].covariates, sample.x[i]);
  }
  block(sample.layout.common, sample.common);
  block(sample.layout.extra, sample.extra);
}

/// Throws InputError if an extra column cannot have this name beside those that the layout has.
void check_extra_name(const Layout& layout, const std::string& name);

}  // namespace bundlesim
