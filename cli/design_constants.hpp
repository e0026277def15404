#pragma once

#include "cli/catalog.hpp"
#include "model/constants.hpp"

namespace bundlesim::cli {

/// Adds --set, whose values are for `with_settings`.
inline void add_constants_option(CLI::App& command, std::vector<std::string>& settings) {
  add_repeated(command, "--set", "NAME=VALUE", settings,
               "Set a constant of the design; may be repeated");
}

inline std::shared_ptr<const Design> with_settings(const std::shared_ptr<const Design>& design,
                                                   const std::vector<std::string>& settings) {
  Design::Numbers changes;
  for (const std::string& setting : settings) {
    const std::size_t equals = setting.find('=');
    const std::string name = setting.substr(0, equals);
    const std::string text = equals == std::string::npos ? "" : setting.substr(equals + 1);
    double value = 0;
    if (!CLI::detail::lexical_cast(text, value) || !std::isfinite(value)) {
      throw InputError("--set", "expected NAME=NUMBER, found '" + setting + "'");
    }
    if (!design->constants().contains(name)) {
      throw InputError("--set", unknown_name("constant", name, names_of(design->constants())));
    }
    changes[name] = value;
  }
  return changes.empty() ? design : design->with(changes);
}

}  // namespace bundlesim::cli
