#pragma once

#include <climits>
#include <map>
#include <memory>
#include <string>
#include <tuple>

#include "estimators/matching/step.hpp"
#include "estimators/matching/tuning.hpp"

namespace bundlesim {

struct StepEstimate {
  Matching matching;
  Optimum optimum;
  /// Only for the first step that has a free coefficient.
  double criterion = kMissing;
};

/// The steps of MRC or MS on one sample, in turn. It remembers what it has computed, so that a grid
/// of tunings repeats no step.
class Procedure {
 public:
  /// Keeps a reference to the sample.
  Procedure(const Sample& sample, const Structure& structure, const Stream& stream);

  int steps() const { return static_cast<int>(steps_.size()); }
  const Step& step(int s) const { return *steps_[s]; }

  /// Why matching cannot work in the step (faults.hpp), or "".
  const std::string& fault(int s, const Tuning& tuning);
  const StepEstimate& estimate(int s, const Tuning& tuning);
  /// The estimates of the steps before `end`.
  Coefficients coefficients(int end, const Tuning& tuning);
  /// For each draw, the estimates of every step, or of those before `end`.
  std::vector<Coefficients> redraw(const Tuning& tuning, const DrawTuning& draws,
                                   const Resamples& resamples, int end = INT_MAX);

 private:
  /// A step, with the part of the tuning on which it depends.
  using Key = std::pair<int, Tuning>;
  Key key(int s, Tuning tuning) const;

  const Sample& sample_;
  Stream stream_;
  std::vector<std::unique_ptr<Step>> steps_;
  std::map<Key, std::string> faults_;
  std::map<Key, StepEstimate> estimates_;
  std::map<std::pair<Key, DrawTuning>, std::vector<Point>> draws_;
};

}  // namespace bundlesim
