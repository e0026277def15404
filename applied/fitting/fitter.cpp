#include "applied/fitting/fitter.hpp"

#include <tbb/info.h>

#include <algorithm>
#include <mutex>
#include <utility>

namespace bundlesim {

Fitter::Fitter(const EstimationSettings& settings)
    : settings_(settings),
      threads_(settings.threads > 0 ? settings.threads : tbb::info::default_concurrency()),
      limit_(tbb::global_control::max_allowed_parallelism, threads_),
      arena_(threads_) {}

Fit Fitter::fit(const Sample& sample, const Method& method, const std::string& purpose,
                bool complements) {
  return run(sample, method, purpose, complements, true);
}

Fit Fitter::fit_to_compare_signs(const Sample& sample, const Method& method) {
  Method plain = method.point_estimates_only();
  const std::vector<Quantity> quantities =
      method.estimator->quantities(sample.layout, plain.options);
  for (const OptionSpec& spec : method.estimator->options()) {
    if (spec.bandwidth && std::ranges::count(quantities, spec.name, &Quantity::name) > 0)
      plain.options.set(spec.name, spec.fallback);
  }
  return run(sample, plain, " to compare signs", false, false);
}

Fit Fitter::run(const Sample& sample, const Method& method, const std::string& purpose,
                bool complements, bool thorough) {
  const std::string now = "fitting " + method.estimator->name() + purpose;
  if (settings_.progress && std::exchange(stage_, now) != now) settings_.progress(now);
  const int draws = method.traits(sample.layout).draws;
  int drawn = 0;
  std::mutex mutex;
  const auto on_draw = [&] {
    const std::lock_guard lock(mutex);
    if (settings_.drawn) settings_.drawn(++drawn, draws);
  };
  const auto on_progress = [&](double share) {
    const std::lock_guard lock(mutex);
    if (settings_.advanced) settings_.advanced(share);
  };
  const Stream stream(settings_.seed, "data", sample.people(), 1);
  return arena_.execute([&] {
    return method.estimator
        ->fit({sample,
               {&method.options, 1},
               stream,
               true,
               on_draw,
               complements,
               thorough,
               on_progress})
        .at(0);
  });
}

}  // namespace bundlesim
