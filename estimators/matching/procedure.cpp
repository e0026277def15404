#include "estimators/matching/procedure.hpp"

#include <algorithm>
#include <cmath>

#include "estimators/matching/faults.hpp"
#include "estimators/numeric/memo.hpp"
#include "estimators/numeric/parallel.hpp"

namespace bundlesim {

Procedure::Procedure(const Sample& sample, const Structure& structure, const Stream& stream)
    : sample_(sample), stream_(stream) {
  const std::vector<StepPlan> plans = plan_steps(sample.layout, structure.rules);
  steps_.resize(plans.size());
  in_parallel(0, steps(),
              [&](int s) { steps_[s] = std::make_unique<Step>(sample, plans[s], structure.hull); });
}

Procedure::Key Procedure::key(int s, Tuning tuning) const {
  if (s < tuning.beta_steps) tuning.gamma = {};
  if (s >= tuning.beta_steps && sample_.layout.panel()) tuning.beta = {};
  return {s, tuning};
}

const std::string& Procedure::fault(int s, const Tuning& tuning) {
  return remembered(faults_, key(s, tuning), [&] {
    const StepPlan& plan = step(s).plan;
    const std::string reason =
        agreement_fault(sample_, plan, estimate(s, tuning).matching.bandwidths);
    return reason.empty() ? overlap_fault(sample_, plan, coefficients(s, tuning)) : reason;
  });
}

const StepEstimate& Procedure::estimate(int s, const Tuning& tuning) {
  return remembered(estimates_, key(s, tuning), [&] {
    const Step& own = step(s);
    const Coefficients earlier = coefficients(s, tuning);
    StepEstimate result{Matching(sample_, own.plan, tuning.smoothing(s), earlier), {}};
    if (own.pairs.dimension() == 0) return result;
    const PairWeights weights = own.weights(result.matching, &earlier);
    result.optimum = own.maximise(weights, tuning.search, stream_.fork("search", s));
    if (std::ranges::all_of(earlier, &Point::empty)) {
      result.criterion = rank_criterion(own.pairs, weights, result.optimum.theta);
    }
    return result;
  });
}

Coefficients Procedure::coefficients(int end, const Tuning& tuning) {
  Coefficients result;
  for (int s = 0; s < end; ++s) result.push_back(estimate(s, tuning).optimum.theta);
  return result;
}

std::vector<Coefficients> Procedure::redraw(const Tuning& tuning, const DrawTuning& draws,
                                            const Resamples& resamples, int end) {
  std::vector<Coefficients> result(draws.count);
  Search search = tuning.search;
  search.range = draws.range;
  search.searches = 1;
  const DrawRule rule{sample_.layout.panel(), static_cast<float>(std::sqrt(draws.n_epsilon))};
  for (int s = 0; s < std::min(end, steps()); ++s) {
    const std::vector<Point>& maxima = remembered(draws_, {key(s, tuning), draws}, [&] {
      if (step(s).pairs.dimension() == 0) return std::vector<Point>(draws.count);
      return step(s).redraw(estimate(s, tuning).matching, {resamples, rule, result, search},
                            stream_.fork("search", s));
    });
    for (int draw = 0; draw < draws.count; ++draw) result[draw].push_back(maxima[draw]);
  }
  return result;
}

}  // namespace bundlesim
