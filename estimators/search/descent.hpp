#pragma once

#include <functional>
#include <vector>

#include "estimators/search/tile.hpp"

namespace bundlesim {

/// A quasi-Newton (BFGS) descent within bounds, on a criterion that is blurred over a box around
/// the present point. A narrower blur starts from the minimum and the curvature of the last one.
class Descent {
 public:
  using Criterion = std::function<Blurred(const Box&)>;

  Descent(Point start, Point radius, Box bounds)
      : theta_(std::move(start)), radius_(std::move(radius)), bounds_(std::move(bounds)) {}

  /// Moves to a minimum under the present blur, until a step is shorter than `tolerance` radii.
  void settle(const Criterion& criterion, double tolerance = 0.1);
  /// Multiplies the blur's radius.
  void narrow(double factor);
  void set_radius(Point radius) { radius_ = std::move(radius); }
  /// Multiplies the curvature, for a criterion that is about this many times the last one.
  void rescale(double factor);
  /// Keeps the blur and the curvature.
  void restart(Point start, Box bounds);

  const Point& theta() const { return theta_; }
  const Point& radius() const { return radius_; }
  Box box(double radii = 1) const { return box_around(theta_, radius_, radii); }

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
