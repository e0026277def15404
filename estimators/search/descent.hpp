#pragma once

#include <functional>
#include <vector>

#include "estimators/search/tile.hpp"

namespace bundlesim {

/// A quasi-Newton (BFGS) descent on a blurred criterion. A narrower blur starts from the minimum
/// and the curvature of the last one.
class Descent {
 public:
  using Criterion = std::function<Blurred(const Box&)>;

  Descent(Point start, Point radius, Box bounds);

  /// Moves to a minimum of the criterion under the present blur, until a step is shorter than
  /// `tolerance` radii. It takes a small one to find the way along a narrow valley, but later blurs
  /// then know that way.
  void settle(const Criterion& criterion, double tolerance = 0.1);
  /// Multiplies the blur's radius.
  void narrow(double factor);
  void set_radius(Point radius) { radius_ = std::move(radius); }
  /// For a criterion that is about this many times the last one.
  void rescale(double factor);
  /// Keeps the blur and the curvature.
  void restart(Point start, Box bounds);

  const Point& theta() const { return theta_; }
  const Point& radius() const { return radius_; }

 private:
  /// Along the quasi-Newton direction, without the coefficients that the bounds hold back.
  Point direction(Point gradient) const;
  void learn(const Point& step, const Point& change);
  double radii(const Point& step) const;

  Point theta_;
  Point radius_;
  Box bounds_;
  /// The inverse of the curvature, row by row. Empty before the first step.
  std::vector<Point> inverse_;
};

}  // namespace bundlesim
