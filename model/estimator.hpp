#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "model/fit.hpp"
#include "model/layout.hpp"
#include "model/options.hpp"
#include "model/random.hpp"
#include "model/traits.hpp"

namespace bundlesim {

struct Sample;

struct FitRequest {
  const Sample& sample;
  /// Points that the estimator has not refused.
  std::span<const Options> grid;
  /// The replication's stream. The estimator forks it, by purpose.
  Stream stream;
  /// Whether to fill in each Fit's diagnostics and curves, and the warnings that are costly.
  bool explain = false;
  /// If set, hears from any thread of each bootstrap draw that was a whole fit.
  std::function<void()> on_draw{};
  /// Whether to fill in each Fit's `complements`, if the estimator can tell.
  bool complements = false;
  /// This one sample is all that is fitted, so a search may spend more on it.
  bool thorough = false;
  /// If set, hears from any thread what share is done of a long fit that has no draws.
  std::function<void(double)> on_progress{};
};

/// Sample → fit. An estimator has no state, so that any number of threads may share one.
class BUNDLESIM_API Estimator {
 public:
  virtual ~Estimator() = default;

  virtual std::string name() const = 0;
  virtual std::string description() const = 0;
  /// For code from outside the program, text that changes whenever that code does. Results store
  /// it, and compare it to keep the fits of a changed estimator apart. "" for a built-in one.
  virtual std::string definition() const { return ""; }
  /// Rises whenever a built-in estimator would give another fit for the same sample and options.
  /// Results store it with each fit.
  virtual int revision() const { return 1; }
  /// Whether it uses `Sample::weights`, and whether its intervals allow for `Sample::clusters`.
  virtual bool takes_weights() const { return false; }
  virtual bool takes_clusters() const { return false; }
  virtual std::vector<OptionSpec> options() const = 0;
  /// Whether a smaller Fit::criterion is the better one.
  virtual bool minimises() const { return false; }

  /// Why it cannot apply to such samples with these options, or "" if it can.
  virtual std::string refusal(const Layout& layout, const Options& options) const = 0;
  virtual std::vector<Quantity> quantities(const Layout& layout, const Options& options) const = 0;
  /// An upper estimate of the bytes that `fit` holds at once. It never falls as `people` grows.
  virtual std::size_t memory(const Layout& layout, std::int64_t people,
                             std::span<const Options> grid) const = 0;

  /// One Fit for each grid point. It takes the whole grid so that the points share sorts, first
  /// stages and draws, but a point's fit is the same, to the bit, in any grid and on any number of
  /// threads. It may start nested TBB loops. Numerical failure is a failed Fit, not an exception.
  virtual std::vector<Fit> fit(const FitRequest& request) const = 0;

  /// By default the option `bootstrap`, if there is one.
  virtual std::vector<Switch> switches() const;
  /// For options that it has not refused. By default, what the options `level`, `bootstrap` and
  /// `interval` and those marked as bandwidths say. An override starts from that.
  virtual Traits traits(const Layout& layout, const Options& point) const;
};

}  // namespace bundlesim
