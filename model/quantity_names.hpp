#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/design.hpp"
#include "model/fit.hpp"

/// The names of what estimators report and designs know. Those of coefficients are the model's,
/// and any other is free.
namespace bundlesim {

/// The parameters, then the intercepts.
std::vector<std::string> coefficient_names(const Layout& layout);

/// Those, and then the other names in `truth`.
std::vector<std::string> known_names(const Layout& layout, const Design::Numbers& truth);

/// Whether it has the form of one, as beta_2, gamma or rho12 has, whatever the layout.
bool is_coefficient_name(std::string_view name);

/// Why nothing in this layout can have the name, with the nearest that can; or "".
std::string quantity_name_fault(const Layout& layout, const std::string& name);

/// A coefficient stays one, whether or not it comes with a p-value.
Quantity named_quantity(const std::string& name, bool has_p_value);

/// Throws InputError if a parameter has no true value, or a name is at fault.
void require_whole_truth(const Layout& layout, const Design::Numbers& truth);

}  // namespace bundlesim
