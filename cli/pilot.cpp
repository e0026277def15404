#include "cli/pilot.hpp"

#include <oneapi/tbb/global_control.h>
#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <ctime>

#include "model/sample.hpp"
#include "plugins/scripts/load.hpp"
#include "plugins/scripts/script.hpp"
#include "sim/replay.hpp"

namespace bundlesim::cli {

const Pilot::Cost& Pilot::trial(const Experiment& experiment, const EstimatorEntry& entry,
                                int people) {
  const auto [it, fresh] =
      trials_.try_emplace({entry.place, people, experiment.design->layout().periods});
  Cost& cost = it->second;
  if (!fresh) return cost;
  // An idle thread would spin, and count as processor time.
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  const Design& design = *experiment.design;
  double spent = 0;
  double least = HUGE_VAL;
  int count = 0;
  // A script's first calls are slow, while its language compiles it and loads libraries.
  const auto scripted = [before = seconds_in_scripts()] { return seconds_in_scripts() > before; };
  while ((count < 10 && spent < 0.1) || (scripted() && count < 3 && spent < 20)) {
    const Stream stream(0, design.name(), people, ++count);
    const double start = seconds_of_work();
    const Sample sample = design.generate(people, stream);
    for (const Fit& fit : entry.estimator->fit({sample, entry.grid, stream})) {
      if (!fit.ok()) cost.failures.insert(fit.failure);
    }
    const double taken = seconds_of_work() - start;
    spent += taken;
    least = std::min(least, taken);
  }
  cost.seconds = scripted() ? least : spent / count;
  cost.people = people;
  return cost;
}

Pilot::Cost Pilot::cost(const Experiment& experiment, const EstimatorEntry& entry) {
  // Double the size up to n, unless a trial takes so long that the next would try one's patience.
  int halvings = 0;
  while ((experiment.n >> halvings) >= 250) ++halvings;
  const auto tried = [&] { return trial(experiment, entry, experiment.n >> halvings); };
  Cost result = tried();
  double growth = 4;
  while (halvings > 0 && result.seconds < 0.5) {
    const double before = result.seconds;
    --halvings;
    result = tried();
    growth = std::clamp(result.seconds / std::max(before, 1e-9), 2.0, 4.5);
  }
  result.seconds *= std::pow(growth, halvings);
  return result;
}

bool Pilot::fails_to_repeat(const Experiment& experiment, const EstimatorEntry& entry, int people) {
  const auto* origin = dynamic_cast<const FromScript*>(entry.estimator.get());
  if (origin == nullptr || !repeated_.insert(entry.place).second) return false;
  const Design& design = *experiment.design;
  const Stream stream(1, design.name(), people, 0);
  const Sample sample = design.generate(people, stream);
  const std::vector<Fit> first = entry.estimator->fit({sample, entry.grid, stream});
  origin->script->retire_workers();
  const std::vector<Fit> second = entry.estimator->fit({sample, entry.grid, stream});
  for (std::size_t p = 0; p < entry.grid.size(); ++p) {
    const auto quantities = entry.estimator->quantities(design.layout(), entry.grid[p]);
    if (!difference_between(first[p], second[p], quantities).empty()) return true;
  }
  return false;
}

double seconds_of_work() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC + seconds_in_scripts();
}

std::size_t peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return usage.ru_maxrss;
#else
  return static_cast<std::size_t>(usage.ru_maxrss) * 1024;
#endif
}

}  // namespace bundlesim::cli
