#pragma once

#include <string>
#include <vector>

#include "applied/estimation.hpp"
#include "cli/commands.hpp"

namespace bundlesim::cli {

/// Adds --format and --save to `estimate`.
void add_output_options(CLI::App& command, std::string& format, std::vector<std::string>& saves);

/// Throws InputError if a file has an unknown ending, cannot be written, or is one of the inputs.
void check_saves(const std::vector<std::string>& saves, const std::vector<std::string>& inputs);

/// Prints the estimation in `format`, and saves it in the format that each file's ending names.
void write_estimation(const Estimation& estimation, const std::string& format,
                      const std::vector<std::string>& saves);

}  // namespace bundlesim::cli
