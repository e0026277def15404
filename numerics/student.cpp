#include "numerics/student.hpp"

#include <boost/math/distributions/students_t.hpp>

namespace bundlesim {

double student_half_width(double level, double degrees) {
  namespace math = boost::math;
  using InDoubles = math::policies::policy<math::policies::promote_double<false>>;
  return math::quantile(math::students_t_distribution<double, InDoubles>(degrees), (1 + level) / 2);
}

}  // namespace bundlesim
