#pragma once

#include <Eigen/Core>

#include "estimators/pairwise/problem.hpp"
#include "model/options.hpp"

namespace bundlesim::pairwise {

inline constexpr double kOwnConstant = 0.65;
inline constexpr double kOtherConstant = 1.5;

inline double usual_rate(const Layout& layout) { return 1.0 / (layout.index_count() + 3); }

/// With the windows of the options c_own, c_other and rate.
Equations equations_of(const Problem& problem, const Options& options);

/// For each coefficient, a standard deviation for the error in its units, as a share. A window that
/// was widened takes the slope across a gap in the data for the slope on either side of it, which
/// is right only if the choices follow a logit there. 0 where none was.
Eigen::VectorXd shape_errors(const Problem& problem, const Equations& equations);

/// For `Problem::least_own`, from all the rest of it.
Eigen::VectorXd least_own_windows(const Problem& problem);

}  // namespace bundlesim::pairwise
