#include "estimators/matching/interaction.hpp"

#include <algorithm>
#include <cmath>

#include "estimators/inference/interval.hpp"
#include "numerics/moments.hpp"
#include "numerics/quantiles.hpp"

namespace bundlesim {
namespace {

/// Σ weight · sgn(Δz'θ) in each ordinary bootstrap draw.
std::vector<double> drawn_criteria(const Step& step, const PairWeights& weights, const Point& theta,
                                   const Resamples& resamples, int draws) {
  const Pairs& pairs = step.pairs;
  const std::vector<double> index = pairs.index_at(theta);
  const double unit = std::max(largest_weight(pairs, weights), 1e-290);
  Sweep sweep;
  sweep.draws = static_cast<int>(blocks_of(draws, kLanes)) * kLanes;
  sweep.rule.panel = step.sample.layout.panel();
  std::vector<std::vector<float>> sums(pairs.batches(), std::vector<float>(sweep.draws));
  pairs.for_each_batch([&](std::size_t batch, std::span<const Pairs::Run> runs) {
    std::vector<SweepJump> terms;
    for (const Pairs::Run& run : runs) {
      for (int other = run.first; other < run.first + run.count; ++other) {
        const double weight = weights[pairs.number(run.chooser, other)] / unit;
        if (std::abs(weight) < 1e-18 || index[run.chooser] == index[other]) continue;
        terms.push_back({resamples.counts(pairs.person[run.chooser]),
                         resamples.counts(pairs.person[other]),
                         static_cast<float>(index[run.chooser] > index[other] ? weight : -weight),
                         true, nullptr});
      }
    }
    std::vector<float> unused_peaks(sweep.draws);
    sweep_draws(sweep, terms, sums[batch].data(), unused_peaks.data());
  });
  std::vector<double> criteria(draws);
  for (const std::vector<float>& batch : sums) {
    for (int draw = 0; draw < draws; ++draw) criteria[draw] += unit * batch[draw];
  }
  return criteria;
}

}  // namespace

std::vector<Estimate> test_interactions(const Sample& sample, const Coefficients& coefficients,
                                        const Options& options, const Stream& stream) {
  const int draws = options.integer("test_draws");
  const Resamples resamples(stream.fork("interaction test"), sample, draws);
  const Smoothing smoothing = read_tuning(options, sample.layout, sample.people()).gamma;
  const std::vector<StepPlan> plans = plan_steps(sample.layout, read_structure(options).rules);
  const double n = sample.people();
  const double terms = std::max(1.0, sample.layout.panel() ? n : n * (n - 1) / 2);

  std::vector<Estimate> tests;
  for (std::size_t s = beta_steps(sample.layout); s < plans.size(); ++s) {
    const Step step(sample, plans[s], std::nullopt);
    const PairWeights weights =
        step.weights(Matching(sample, step.plan, smoothing, coefficients), &coefficients);
    std::vector<double> criteria = drawn_criteria(step, weights, coefficients[s], resamples, draws);
    std::ranges::sort(criteria);
    Estimate& test = tests.emplace_back();
    test.value = rank_criterion(step.pairs, weights, coefficients[s]) / terms;
    test.lower = quantile_of(criteria, 1 - options.number("level"), quantile_rank(options)) / terms;
    test.standard_error = sd_of(criteria) / terms;
  }
  return tests;
}

std::vector<Estimate> test_interactions_split(const Sample& sample, const Options& options,
                                              const Stream& stream) {
  const auto halves = random_halves(stream.fork("split"), sample);
  const Sample first = select_people(sample, halves[0]);
  const Coefficients coefficients = [&] {
    Procedure procedure(first, read_structure(options), stream);
    return procedure.coefficients(procedure.steps(),
                                  read_tuning(options, first.layout, first.people()));
  }();
  return test_interactions(select_people(sample, halves[1]), coefficients, options, stream);
}

}  // namespace bundlesim
