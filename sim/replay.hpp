#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "designs/sampling/disclosure.hpp"
#include "model/registry.hpp"
#include "model/sample.hpp"
#include "sim/study.hpp"
#include "store/snapshot.hpp"

namespace bundlesim {

struct Replay {
  /// With its diagnostics, curves and warnings.
  Fit fit;
  /// Empty if the file lacks this fit.
  std::optional<Fit> stored;
  /// Whether the two agree to the bit.
  bool identical = false;
  /// The estimator's revision now, and when it made the stored fit.
  std::uint32_t revision = 1;
  std::uint32_t stored_revision = 1;

  bool differs() const { return stored && !identical; }
  bool differs_by_revision() const { return differs() && revision != stored_revision; }
};

/// Makes one replication of a results file again. The file holds every design written in JSON, so
/// only plugins must come from the catalog, and scripts from a study. What is missing there is an
/// InputError.
class Replayer {
 public:
  Replayer(const std::filesystem::path& path, Catalog catalog, std::uint32_t replication);

  /// Lends the study's scripts and plugins to the cells that go by their names.
  void use_code_of(Study study) { lender_ = std::move(study); }

  const Manifest& manifest() const { return manifest_; }
  /// Valid until it is asked for another.
  const Sample& sample(const Cell& cell);
  /// The same people, as `generate` prints them.
  Disclosure generated(const Cell& cell) const;
  Replay replay(const StoredCell& stored);

 private:
  std::shared_ptr<const Design> design_of(const Cell& cell) const;
  Options options_of(const Cell& cell, const Estimator& estimator) const;
  Stream stream_of(const Cell& cell) const;
  void visit_stored(const StoredCell& cell, const FitVisitor& visit);

  std::string path_;
  Catalog catalog_;
  Study lender_;
  std::uint32_t replication_;
  /// Empty after a failed read.
  std::optional<Snapshot> snapshot_;
  Manifest manifest_;
  std::optional<Cell> sampled_;
  Sample sample_;
};

bool share_samples(const Cell& a, const Cell& b);

}  // namespace bundlesim
