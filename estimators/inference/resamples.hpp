#pragma once

#include <cstdint>
#include <vector>

#include "model/random.hpp"

namespace bundlesim {

/// The people of bootstrap draw `draw`: as many as there are, with replacement.
std::vector<int> draw_people(const Stream& stream, int people, int draw);

/// How often each person is in each of the draws of `draw_people`. A person's counts lie side by
/// side, so that one vector load serves kLanes draws.
class Resamples {
 public:
  Resamples(const Stream& stream, int people, int draws);

  /// Padded with zeros to a multiple of kLanes draws.
  const std::uint8_t* counts(int person) const { return counts_.data() + person * stride_; }

 private:
  std::size_t stride_;
  std::vector<std::uint8_t> counts_;
};

/// The people in a random order.
std::vector<int> shuffled_people(Stream stream, int people);

}  // namespace bundlesim
