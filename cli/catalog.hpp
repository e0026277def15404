#pragma once

#include <CLI/CLI.hpp>
#include <string>
#include <vector>

#include "sim/catalog.hpp"

namespace bundlesim::cli {

/// Adds --plugin, whose values are for `make_catalog` or `load_study`.
inline void add_plugin_option(CLI::App& command, std::vector<std::string>& plugins) {
  command.add_option("--plugin", plugins, "Load a plugin; may be repeated")
      ->type_name("PATH")
      ->allow_extra_args(false);
}

}  // namespace bundlesim::cli
