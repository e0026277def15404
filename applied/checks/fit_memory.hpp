#pragma once

#include <cstddef>

#include "applied/dataset.hpp"
#include "applied/method.hpp"

namespace bundlesim {

/// Throws InputError, with the number of people that would fit, if the fit needs over `budget`
/// bytes. An unbalanced panel is costed by the rows and the pairs of periods that it has.
void check_fit_memory(const Dataset& data, const Method& method, std::size_t budget);

}  // namespace bundlesim
