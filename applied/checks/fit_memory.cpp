#include "applied/checks/fit_memory.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace bundlesim {
namespace {

/// The shortest balanced panel of these people that has as many pairs of periods as the sample. It
/// then has at least as many rows too.
Layout equally_costly_layout(const Sample& sample) {
  double pairs = 0;
  for (int i = 0; i < sample.people(); ++i) {
    const double periods = sample.first_row[i + 1] - sample.first_row[i];
    pairs += periods * (periods - 1);
  }
  Layout layout = sample.layout;
  layout.periods = 1;
  while (1.0 * sample.people() * layout.periods * (layout.periods - 1) < pairs) ++layout.periods;
  return layout;
}

}  // namespace

void check_fit_memory(const Dataset& data, const Method& method, std::size_t budget) {
  const Layout balanced = equally_costly_layout(data.sample);
  const auto bytes = [&](int people) {
    const std::span grid(&method.options, 1);
    return std::max(method.estimator->memory(balanced, people, grid),
                    method.estimator->memory(data.sample.layout, 1, grid));
  };
  const int people = data.sample.people();
  if (bytes(people) <= budget) return;
  int fits = 0;
  for (int step = 1 << 30; step > 0; step /= 2) {
    if (step < people - fits && bytes(fits + step) <= budget) fits += step;
  }
  throw InputError(
      data.summary.source,
      fmt::format("{} needs about {} MiB for {} people, and the budget (--memory) is "
                  "{} MiB, which is enough for {}",
                  method.estimator->name(), bytes(people) >> 20, people, budget >> 20, fits));
}

}  // namespace bundlesim
