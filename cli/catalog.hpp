#pragma once

#include <CLI/CLI.hpp>
#include <string>
#include <vector>

#include "sim/catalog.hpp"

namespace bundlesim::cli {

/// An option that may be given several times, with one value each.
inline CLI::Option* add_repeated(CLI::App& command, const std::string& flag, const char* type,
                                 std::vector<std::string>& values, const std::string& help) {
  return command.add_option(flag, values, help)->type_name(type)->allow_extra_args(false);
}

/// Adds --plugin, whose values are for `make_catalog` or `load_study`.
inline void add_plugin_option(CLI::App& command, std::vector<std::string>& plugins) {
  add_repeated(command, "--plugin", "PATH", plugins, "Load a plugin; may be repeated");
}

}  // namespace bundlesim::cli
