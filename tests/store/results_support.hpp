#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>

#include "store/manifest.hpp"

namespace bundlesim {

/// A folder that lasts as long as the test.
class ResultsFolder {
 public:
  ResultsFolder() {
    std::string name = std::filesystem::temp_directory_path() / "bundlesim-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
    path_ = name;
  }
  ResultsFolder(const ResultsFolder&) = delete;
  ResultsFolder& operator=(const ResultsFolder&) = delete;
  ~ResultsFolder() { std::filesystem::remove_all(path_); }

  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

/// Cell c has c + 1 quantities.
inline Manifest manifest_of_cells(std::size_t cells, std::int64_t planned) {
  Manifest manifest;
  manifest.header.seed = 5;
  manifest.designs = {{"d", "a definition"}};
  for (std::size_t c = 0; c < cells; ++c) {
    Cell cell;
    cell.design = "d";
    cell.n = 100;
    cell.estimator = "e";
    cell.label = "label " + std::to_string(c);
    cell.quantities.assign(c + 1, {"beta"});
    cell.truth.assign(c + 1, 1);
    cell.planned = planned;
    manifest.cells.push_back({"key " + std::to_string(c), cell, ""});
  }
  return manifest;
}

}  // namespace bundlesim
