#pragma once

#include <cmath>
#include <compare>
#include <optional>
#include <string>
#include <vector>

#include "estimators/matching/plan.hpp"
#include "estimators/matching/weights.hpp"
#include "model/options.hpp"

namespace bundlesim {

/// The options of MS if `panel`, or else of MRC.
std::vector<OptionSpec> matching_options(bool panel);

/// The options' own faults, whatever the sample, or "".
std::string matching_option_refusal(const Options& options);

/// What the grid points that share pairs and sorts have in common.
struct Structure {
  MatchingRules rules;
  /// See Step.
  std::optional<Range> hull;

  auto operator<=>(const Structure&) const = default;
};

Structure read_structure(const Options& options);

/// What decides the estimates.
struct Tuning {
  Smoothing beta;
  Smoothing gamma;
  Search search;
  int beta_steps = 1;

  const Smoothing& smoothing(int step) const { return step < beta_steps ? beta : gamma; }
  auto operator<=>(const Tuning&) const = default;
};

/// The option that holds the bandwidth constant of the β step, or else of the γ steps.
std::string constant_name(const Layout& layout, bool beta);
/// Whether that constant is left to the sample (choice.hpp).
bool is_chosen(const Options& options, const Layout& layout, bool beta);
/// Its value, which is the default as long as it is still to be chosen.
double bandwidth_constant_of(const Options& options, const Layout& layout, bool beta);

Tuning read_tuning(const Options& options, const Layout& layout, int people);

/// The power of N at which the bandwidths of the β step, or else of the γ steps, fall.
double bandwidth_rate(const Options& options, const Layout& layout, bool beta);

/// What decides the bootstrap's draws.
struct DrawTuning {
  int count = 0;
  Range range;
  /// Nε of the numerical bootstrap; 1 for the ordinary one.
  double n_epsilon = 1;

  /// What the draws' deviations are multiplied by.
  double shrink() const { return 1 / std::cbrt(n_epsilon); }
  auto operator<=>(const DrawTuning&) const = default;
};

DrawTuning read_draw_tuning(const Options& options, const Layout& layout, int people);

}  // namespace bundlesim
