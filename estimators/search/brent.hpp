#pragma once

#include <optional>

#include "estimators/search/search.hpp"

namespace bundlesim {

/// A local minimum by Brent's `localmin` (Algorithms for Minimization without Derivatives, 1973),
/// with the conventions of R's `optimize`: the first point is the golden section of the range, and
/// a tie is accepted. On a step function the answer depends on these details, which rules out
/// Boost.Math's version.
class Brent {
 public:
  /// The fourth root of the machine epsilon.
  static constexpr double kTolerance = 0x1p-13;

  explicit Brent(const Range& range);

  /// Where it wants the function's value or, once it is done, the minimum.
  double point() const { return point_; }
  bool done() const { return done_; }
  /// Takes the value at `point`.
  void tell(double value);

 private:
  struct Probe {
    double x;
    double f;
  };

  void rank(const Probe& next);
  /// The step from the best probe to the vertex of the parabola through the three, if that stays in
  /// the bracket and is less than half of the step before the last.
  std::optional<double> parabolic_step() const;

  Range bracket_;
  double point_;
  bool started_ = false;
  bool done_ = false;
  Probe best_{};
  Probe second_{};
  Probe third_{};
  double step_ = 0;
  double earlier_step_ = 0;
};

}  // namespace bundlesim
