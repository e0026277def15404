#pragma once

#include <cstdint>
#include <string>

namespace bundlesim::bench {

struct RandomDesign {
  /// A design file, whose description names its kinds of price, tastes and interaction.
  std::string definition;
  int people = 0;
  /// Whether no warning is due: prices have a wide density, and any ρ_b can be estimated.
  bool smooth = false;
};

/// Two goods in a market. It meets the model's assumptions, and depends on the seed alone.
RandomDesign random_design(std::uint64_t seed);

}  // namespace bundlesim::bench
