#include "estimators/search/descent.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace bundlesim {
namespace {

double inner(const Point& a, const Point& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

void Descent::restart(Point start, Box bounds) {
  theta_ = std::move(start);
  bounds_ = std::move(bounds);
}

void Descent::narrow(double factor) {
  for (double& radius : radius_) radius *= factor;
}

void Descent::rescale(double factor) {
  for (Point& row : inverse_) {
    for (double& x : row) x /= factor;
  }
}

double Descent::radii(const Point& step) const {
  double most = 0;
  for (std::size_t k = 0; k < step.size(); ++k) {
    most = std::max(most, std::abs(step[k]) / radius_[k]);
  }
  return most;
}

Point Descent::direction(Point gradient) const {
  std::vector<bool> held(theta_.size());
  for (std::size_t k = 0; k < theta_.size(); ++k) {
    held[k] = gradient[k] > 0 ? theta_[k] <= bounds_[k].lower : theta_[k] >= bounds_[k].upper;
    if (held[k]) gradient[k] = 0;
  }
  Point step(theta_.size());
  for (std::size_t k = 0; k < step.size(); ++k) {
    if (!held[k]) step[k] = -inner(inverse_[k], gradient);
  }
  return step;
}

void Descent::learn(const Point& step, const Point& change) {
  const double curvature = inner(step, change);
  if (!(curvature > 0)) return rescale(0.5);
  Point image(step.size());
  for (std::size_t k = 0; k < step.size(); ++k) image[k] = inner(inverse_[k], change);
  const double stretch = 1 + inner(change, image) / curvature;
  for (std::size_t j = 0; j < step.size(); ++j) {
    for (std::size_t k = 0; k < step.size(); ++k) {
      inverse_[j][k] +=
          (stretch * step[j] * step[k] - image[j] * step[k] - step[j] * image[k]) / curvature;
    }
  }
}

void Descent::settle(const Criterion& criterion, double tolerance) {
  const std::size_t size = theta_.size();
  Blurred here = criterion(box());
  if (inverse_.empty()) {
    // The first step is one radius long.
    double steepest = 0;
    for (std::size_t k = 0; k < size; ++k) {
      steepest = std::max(steepest, std::abs(here.gradient[k]) * radius_[k]);
    }
    if (!(steepest > 0)) return;
    inverse_.assign(size, Point(size));
    for (std::size_t k = 0; k < size; ++k) inverse_[k][k] = radius_[k] * radius_[k] / steepest;
  }
  double longest = 1;  // In radii. A long step may leave the fold.
  const std::size_t most_passes = 20 + 4 * size;
  for (std::size_t pass = 0; pass < most_passes; ++pass) {
    Point step = direction(here.gradient);
    const double length = radii(step);
    if (!(length > 0) || (pass > 0 && std::min(length, longest) < tolerance)) return;
    Point next(size);
    for (std::size_t k = 0; k < size; ++k) {
      next[k] = std::clamp(theta_[k] + step[k] * std::min(1.0, longest / length), bounds_[k].lower,
                           bounds_[k].upper);
      step[k] = next[k] - theta_[k];
    }
    Blurred there = criterion(box_around(next, radius_));
    Point change(size);
    for (std::size_t k = 0; k < size; ++k) change[k] = there.gradient[k] - here.gradient[k];
    if (there.loss < here.loss) {
      learn(step, change);
      if (length > longest) longest *= 2;
      theta_ = std::move(next);
      here = std::move(there);
    } else {
      if (inner(step, change) > 0) learn(step, change);
      longest = std::min(length, longest) / 2;
    }
  }
}

}  // namespace bundlesim
