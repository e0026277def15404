#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "model/random.hpp"
#include "model/sample.hpp"

namespace bundlesim {

/// The people of bootstrap draw `draw`: as many as there are, with replacement.
std::vector<int> draw_people(const Stream& stream, int people, int draw);
/// Likewise, but a sample with clusters draws those, each with all its people.
std::vector<int> draw_people(const Stream& stream, const Sample& sample, int draw);

/// Why the sample's clusters cannot be resampled, or "".
std::string cluster_refusal(const Sample& sample);

/// How often each person is in each of the draws of `draw_people`. A person's counts lie side by
/// side, so that one vector load serves kLanes draws.
class Resamples {
 public:
  Resamples(const Stream& stream, int people, int draws);
  /// A person counts as often as their cluster is drawn.
  Resamples(const Stream& stream, const Sample& sample, int draws);
  /// These draws of `all`, side by side.
  Resamples(const Resamples& all, std::span<const int> draws);

  /// Padded with zeros to a multiple of kLanes draws.
  const std::uint8_t* counts(int person) const { return counts_.data() + person * stride_; }

 private:
  std::size_t stride_;
  std::vector<std::uint8_t> counts_;
};

/// The people in a random order.
std::vector<int> shuffled_people(Stream stream, int people);

/// The people in two random halves, between which no cluster is divided.
std::array<std::vector<int>, 2> random_halves(const Stream& stream, const Sample& sample);

}  // namespace bundlesim
