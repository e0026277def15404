#include "numerics/student.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numbers>

namespace bundlesim {

namespace math = boost::math;
using Student =
    math::students_t_distribution<double,
                                  math::policies::policy<math::policies::promote_double<false>>>;

double student_half_width(double level, double degrees) {
  return math::quantile(Student(degrees), (1 + level) / 2);
}

double student_p_value(double t, double degrees) {
  if (std::isinf(degrees) || !std::isfinite(t)) return std::erfc(std::abs(t) / std::numbers::sqrt2);
  return 2 * math::cdf(Student(degrees), -std::abs(t));
}

}  // namespace bundlesim
