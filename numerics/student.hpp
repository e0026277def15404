#pragma once

namespace bundlesim {

/// The t for which Student's distribution lies within ±t with this probability.
double student_half_width(double level, double degrees);

}  // namespace bundlesim
