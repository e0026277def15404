#pragma once

#include <string>
#include <vector>

#include "applied/estimation.hpp"
#include "cli/commands.hpp"

namespace bundlesim::cli {

/// Adds --format and --save to `estimate`.
void add_output_options(CLI::App& command, std::string& format, std::vector<std::string>& saves);

/// Prints an estimation in `format`, and saves it in the format that each file's ending names.
class EstimationWriter {
 public:
  /// Throws InputError if a file has an unknown ending, cannot be written, or is one of the inputs.
  EstimationWriter(std::string format, std::vector<std::string> saves,
                   const std::vector<std::string>& inputs);
  EstimationWriter(const EstimationWriter&) = delete;
  EstimationWriter& operator=(const EstimationWriter&) = delete;
  ~EstimationWriter();

  /// Saves an unfinished estimation now, and prints it if a signal ends the program before `write`.
  void keep(const Estimation& estimation) const;
  void write(const Estimation& estimation) const;

 private:
  void save(const Estimation& estimation, bool finished) const;

  std::string format_;
  std::vector<std::string> saves_;
};

}  // namespace bundlesim::cli
