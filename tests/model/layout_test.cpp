#include "model/layout.hpp"

#include "tests/support/catch.hpp"

namespace bundlesim {

TEST_CASE("Parameters are named as in the paper, and by bundle and column beyond it") {
  const auto names = [](int goods, std::size_t good_width, std::size_t bundle_width,
                        std::size_t common) {
    Layout layout{goods, 1, {}, std::vector<Covariate>(common)};
    for (int j = 0; j < goods; ++j)
      layout.indices.push_back({1U << j, std::vector<Covariate>(good_width)});
    for (const GoodSet bundle : bundles_of(goods))
      layout.indices.push_back({bundle, std::vector<Covariate>(bundle_width)});
    std::string all;
    for (const Parameter& parameter : parameters_of(layout)) all += parameter.name + " ";
    return all;
  };
  CHECK(names(2, 2, 2, 1) == "beta gamma rho1 rho2 rhob ");
  CHECK(names(3, 3, 2, 0) == "beta_2 beta_3 gamma12 gamma13 gamma23 gamma123 ");
  CHECK(names(2, 1, 1, 2) == "rho1_1 rho1_2 rho2_1 rho2_2 rhob_1 rhob_2 ");
}

}  // namespace bundlesim
