#include "estimators/inference/resamples.hpp"

#include <algorithm>
#include <numeric>

#include "estimators/numeric/columns.hpp"
#include "estimators/numeric/parallel.hpp"

namespace bundlesim {
namespace {

/// Each 64-bit number gives two people: what the first multiplication leaves over is uniform
/// still. The bias is under people² / 2^64.
template <class Visit>
void for_each_drawn(const Stream& parent, int people, int draw, const Visit visit) {
  __extension__ using Wide = unsigned __int128;
  Stream stream = parent.fork("bootstrap", draw);
  const auto take = [&, people](std::uint64_t number) {
    const Wide product = Wide{number} * static_cast<std::uint64_t>(people);
    visit(static_cast<std::size_t>(product >> 64));
    return static_cast<std::uint64_t>(product);
  };
  std::array<std::uint64_t, 128> numbers;
  for (std::size_t left = people / 2; left > 0;) {
    const std::span some = std::span(numbers).first(std::min(left, numbers.size()));
    stream.fill(some);
    for (const std::uint64_t number : some) take(take(number));
    left -= some.size();
  }
  if (people % 2 == 1) take(stream());
}

/// The people of these clusters, in turn.
std::vector<int> people_in(const Sample& sample, std::span<const int> clusters) {
  std::vector<std::vector<int>> members(sample.cluster_count());
  for (int person = 0; person < sample.people(); ++person) {
    members[sample.cluster(person)].push_back(person);
  }
  std::vector<int> people;
  for (const int cluster : clusters) {
    people.insert(people.end(), members[cluster].begin(), members[cluster].end());
  }
  return people;
}

}  // namespace

std::vector<int> draw_people(const Stream& stream, int people, int draw) {
  std::vector<int> drawn;
  drawn.reserve(people);
  for_each_drawn(stream, people, draw,
                 [&](std::size_t person) { drawn.push_back(static_cast<int>(person)); });
  return drawn;
}

std::vector<int> draw_people(const Stream& stream, const Sample& sample, int draw) {
  return people_in(sample, draw_people(stream, sample.cluster_count(), draw));
}

std::string cluster_refusal(const Sample& sample) {
  if (sample.clusters.empty() || sample.cluster_count() > 1) return "";
  return "everyone is in one cluster, so the bootstrap has nothing to resample";
}

Resamples::Resamples(const Stream& stream, int people, int draws)
    : stride_(blocks_of(draws, kLanes) * kLanes), counts_(stride_ * people) {
  in_parallel(0, draws, kLanes, [&](int first) {
    // A count above 255 has a probability under 1/256!, so bytes are enough.
    std::vector<std::uint8_t> group(static_cast<std::size_t>(people) * kLanes);
    for (int lane = 0; lane < std::min(kLanes, draws - first); ++lane) {
      for_each_drawn(stream, people, first + lane,
                     [own = &group[lane]](std::size_t person) { ++own[person * kLanes]; });
    }
    for (std::size_t person = 0; person < static_cast<std::size_t>(people); ++person) {
      std::copy_n(&group[person * kLanes], kLanes, &counts_[person * stride_ + first]);
    }
  });
}

Resamples::Resamples(const Stream& stream, const Sample& sample, int draws)
    : Resamples(stream, sample.cluster_count(), draws) {
  if (sample.clusters.empty()) return;
  std::vector<std::uint8_t> by_person;
  by_person.reserve(stride_ * sample.people());
  for (const int cluster : sample.clusters) {
    by_person.insert(by_person.end(), counts(cluster), counts(cluster) + stride_);
  }
  counts_ = std::move(by_person);
}

Resamples::Resamples(const Resamples& all, std::span<const int> draws)
    : stride_(blocks_of(draws.size(), kLanes) * kLanes),
      counts_(all.counts_.size() / all.stride_ * stride_) {
  const std::uint8_t* from = all.counts_.data();
  for (auto to = counts_.begin(); to != counts_.end(); to += stride_, from += all.stride_) {
    std::ranges::transform(draws, to, [from](int draw) { return from[draw]; });
  }
}

std::vector<int> shuffled_people(Stream stream, int people) {
  std::vector<int> order(people);
  std::iota(order.begin(), order.end(), 0);
  for (int i = people - 1; i > 0; --i) std::swap(order[i], order[stream.below(i + 1)]);
  return order;
}

std::array<std::vector<int>, 2> random_halves(const Stream& stream, const Sample& sample) {
  const std::vector<int> order = shuffled_people(stream, sample.cluster_count());
  const std::span<const int> clusters(order);
  return {people_in(sample, clusters.first(order.size() / 2)),
          people_in(sample, clusters.subspan(order.size() / 2))};
}

}  // namespace bundlesim
