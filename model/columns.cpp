#include "model/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "model/outside_code.hpp"

namespace bundlesim {

void check_extra_name(const Layout& layout, const std::string& name) {
  // Each run of digits becomes one #, which leaves the forms that readers of a sample look for.
  std::string form;
  for (const unsigned char c : plain_name(name)) {
    if (std::isdigit(c) == 0 || !form.ends_with('#')) form += std::isdigit(c) != 0 ? '#' : c;
  }
  const auto reserved = {"id", "t", "d#", "x#_#", "w_#", "w#_#", "s_#"};
  if (std::ranges::count(reserved, form) > 0) {
    throw InputError(fmt::format(
        "an extra column named {} would pass for one of the model's own; choose another name",
        name));
  }
  if (std::ranges::count(layout.extra, name, &Covariate::name) > 0) {
    throw InputError("two extra columns are named " + name);
  }
}

}  // namespace bundlesim
