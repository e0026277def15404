#include "numerics/normal.hpp"

#include <boost/math/special_functions/erf.hpp>

namespace bundlesim {

double normal_half_width(double level) { return std::numbers::sqrt2 * boost::math::erf_inv(level); }

}  // namespace bundlesim
