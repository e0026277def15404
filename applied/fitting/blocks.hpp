#pragma once

#include "model/sample.hpp"

// A sample's regressors as a row of blocks: each index in turn, and then the common regressors.
namespace bundlesim {

inline int block_count(const Layout& layout) { return layout.index_count() + 1; }

/// For a Layout, const or not.
auto& block_covariates(auto& layout, int block) {
  return block < layout.index_count() ? layout.indices[block].covariates : layout.common;
}

/// For a Sample, const or not.
auto& block_values(auto& sample, int block) {
  return block < sample.layout.index_count() ? sample.x[block] : sample.common;
}

/// The blocks that share their coefficients with this one: all the goods, or else itself alone.
inline std::vector<int> sharing_blocks(const Layout& layout, int block) {
  if (block >= layout.goods || layout.separate_slopes) return {block};
  std::vector<int> goods(layout.goods);
  for (int j = 0; j < layout.goods; ++j) goods[j] = j;
  return goods;
}

/// Whether it is the first of those.
inline bool leads_its_blocks(const Layout& layout, int block) {
  return sharing_blocks(layout, block).front() == block;
}

inline std::vector<std::string> discrete_names(const Layout& layout) {
  std::vector<std::string> names;
  for (int block = 0; block < block_count(layout); ++block) {
    for (const Covariate& covariate : block_covariates(layout, block)) {
      if (covariate.discrete) names.push_back(covariate.name);
    }
  }
  return names;
}

}  // namespace bundlesim
