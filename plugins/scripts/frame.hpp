#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/layout.hpp"
#include "plugins/scripts/message.hpp"

/// A sample as a data frame with the columns that `generate` writes, in both directions. What is
/// wrong with a script's frame is an InputError.
namespace bundlesim {

struct Sample;

namespace scripts {

/// As the members of "data".
void add_frame(const Sample& sample, Request& request);

/// The layout that the frame's columns imply. Covariates are discrete if `discrete` lists them, or,
/// without that list, if they take at most 10 values. Those of its columns that `extra` lists are
/// extra.
Layout layout_of_frame(const Returned& frame,
                       const std::optional<std::vector<std::string>>& discrete,
                       const std::vector<std::string>& extra);

/// The rows may come in any order, and a panel may be unbalanced.
Sample sample_of_frame(const Returned& frame, const Layout& layout, int people);

}  // namespace scripts
}  // namespace bundlesim
