#include "model/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

namespace bundlesim {

std::vector<GoodSet> bundles_of(int goods) {
  std::vector<GoodSet> bundles;
  for (GoodSet set = 1; set < (GoodSet{1} << goods); ++set) {
    if (std::popcount(set) > 1) bundles.push_back(set);
  }
  std::ranges::sort(bundles, {},
                    [](GoodSet set) { return std::pair(std::popcount(set), set_name(set)); });
  return bundles;
}

std::string set_name(GoodSet goods) {
  std::string name;
  for (int j = 0; j < kMaxGoods; ++j) {
    if (contains(goods, GoodSet{1} << j)) name += static_cast<char>('1' + j);
  }
  return name;
}

std::string good_label(const Layout& layout, GoodSet goods) {
  if (layout.good_names.empty()) {
    return (std::popcount(goods) == 1 ? "good " : "bundle ") + set_name(goods);
  }
  std::string label;
  for (int j = 0; j < layout.goods; ++j) {
    if (contains(goods, GoodSet{1} << j))
      label += (label.empty() ? "" : "+") + layout.good_names[j];
  }
  return label;
}

std::string column_name(int goods, GoodSet owner, int column) {
  if (owner == 0) return fmt::format("s_{}", column + 1);
  if (std::popcount(owner) == 1) return fmt::format("x{}_{}", set_name(owner), column + 1);
  return fmt::format("w{}_{}", goods == 2 ? "" : set_name(owner), column + 1);
}

std::string intercept_name(int goods, GoodSet owner) {
  return goods == 2 && std::popcount(owner) == 2 ? "alphab" : "alpha" + set_name(owner);
}

std::vector<Parameter> parameters_of(const Layout& layout) {
  std::vector<Parameter> parameters;
  const auto add = [&](const std::string& stem, int index, int first, int end, bool common) {
    for (int column = first; column < end; ++column) {
      const std::string name = end - first == 1 ? stem : fmt::format("{}_{}", stem, column + 1);
      parameters.push_back({name, index, column, common});
    }
  };
  const auto owner = [&](int i) { return set_name(layout.indices[i].goods); };
  const bool two_goods = layout.goods == 2;
  for (int j = 0; j < (layout.separate_slopes ? layout.goods : 1); ++j) {
    add(layout.separate_slopes ? "beta" + owner(j) : "beta", j, 1, layout.width(j), false);
  }
  for (int i = layout.goods; i < layout.index_count(); ++i) {
    add(two_goods ? "gamma" : "gamma" + owner(i), i, 1, layout.width(i), false);
  }
  for (int i = 0; i < layout.index_count(); ++i) {
    add(two_goods && i == 2 ? "rhob" : "rho" + owner(i), i, 0, layout.common_count(), true);
  }
  return parameters;
}

}  // namespace bundlesim
