#pragma once

namespace bundlesim {

/// The t for which Student's distribution lies within ±t with this probability.
double student_half_width(double level, double degrees);

/// The chance that it lies beyond ±t. With infinite degrees it is the normal distribution.
double student_p_value(double t, double degrees);

}  // namespace bundlesim
