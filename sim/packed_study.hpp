#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace bundlesim {

/// A stored study as files that need nothing outside their folder. Paths are from that folder.
struct PackedStudy {
  /// study.json, and the designs that are written in JSON.
  std::map<std::string, std::string> texts;
  /// The study with its designs inside, as a results file in that folder holds it.
  std::string resolved;
  /// Where each of the other files comes from.
  std::map<std::string, std::filesystem::path> copies;
  /// Those copies that are not code, and so may be private.
  std::set<std::string> data;
  std::vector<std::string> warnings;
};

/// `resolved` is a results file's study, and `inputs` are the files that it read, by their absolute
/// paths. No script runs. Throws InputError if a file that the study names is not among them.
PackedStudy pack_study(const std::string& resolved, std::set<std::filesystem::path> inputs);

}  // namespace bundlesim
