#pragma once

#include <optional>
#include <string>
#include <vector>

#include "estimators/matching/procedure.hpp"
#include "model/estimator.hpp"

namespace bundlesim {

/// The draws behind each candidate's standard error: the first of the bootstrap's own.
inline constexpr int kChoiceDraws = 6 * kLanes;

/// The bandwidth constants that these options leave to the sample, β's first.
std::vector<std::string> chosen_constants(const Layout& layout, const Options& options);

/// Chooses bandwidth constants from one sample. This is our addition to the paper.
///
/// A wider bandwidth has less variance and more bias. The bootstrap measures the first, and the
/// distance from a pilot estimate, that of `pairwise`, stands in for the second. So the rule takes
/// the candidate with the least (θ̂ − pilot)² + se². It settles β's constant, and then γ's. A
/// change to the estimates of `pairwise` therefore raises the revisions of MRC and MS too.
class BandwidthChoice {
 public:
  /// Keeps references. The resamples have at least kChoiceDraws.
  BandwidthChoice(const FitRequest& request, const Resamples& resamples)
      : request_(request), resamples_(resamples) {}

  /// The options with a number for each of `chosen_constants`. Adds the curves to `fit`, and a
  /// warning where the default had to stand.
  Options settle(Options options, Procedure& procedure, Fit& fit);

 private:
  /// One for each of `matched_parameters`.
  const Fit& pilot();
  /// The estimated squared errors of the coefficients of β, or else of γ. Empty if the fit fails.
  std::vector<double> squared_errors(const Options& options, bool beta, Procedure& procedure);

  const FitRequest& request_;
  const Resamples& resamples_;
  std::optional<Fit> pilot_;
};

}  // namespace bundlesim
