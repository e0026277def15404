#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "model/results.hpp"

/// A results file names its study's inputs, so that no later command writes over them.
namespace bundlesim {

/// `Results::inputs` for these files. Each is there by its absolute path, and by its path from the
/// results, since either the results alone or the whole project may move.
std::vector<std::string> inputs_to_store(const std::set<std::string>& files,
                                         const std::filesystem::path& results);

/// Those that one results file has, as another must store them.
std::vector<std::string> moved_inputs(const std::vector<std::string>& inputs,
                                      const std::filesystem::path& from,
                                      const std::filesystem::path& to);

/// Calls `note_input` for each.
void note_stored_inputs(const Results& header, const std::filesystem::path& results);

}  // namespace bundlesim
