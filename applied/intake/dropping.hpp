#pragma once

#include <vector>

#include "applied/intake/choices.hpp"

namespace bundlesim::intake {

/// The cases that have every variable that the source was asked for and are not `unwanted`, without
/// the people of a panel who are left with one. Notes what it drops, and warns if that is much or
/// depends on the choice. Throws InputError if too few people are left, only the choosers of a good
/// or only the others, or no panel of what was one.
Kept keep_cases(Source& source, const Choices& choices, const std::vector<bool>& unwanted);

}  // namespace bundlesim::intake
