#pragma once

#include "designs/language/process.hpp"

/// The variables that have no formula. `numbers` are what their parameters may name.
namespace bundlesim {

/// A variable with a "distribution", so far independent of every other.
Variable drawn_variable(const std::string& name, const Section& object, const Layout& shape,
                        const Design::Numbers& numbers, MarginalCache& marginals);

/// The "with" of a variable's "correlation", if it has one.
std::optional<JsonNode> stated_links(const Section& object);

/// Gives the last of the variables the correlations that its "with" states with earlier ones.
void link_last_variable(const Section& object, const Layout& shape, const Design::Numbers& numbers,
                        std::vector<Variable>& variables);

/// A variable with a "column". `pool` is null if the design has no data file.
Variable resampled_variable(const std::string& name, const Section& object, const Layout& shape,
                            const Design::Numbers& numbers, const Pool* pool);

}  // namespace bundlesim
