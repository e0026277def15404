#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "designs/sampling/disclosure.hpp"
#include "model/registry.hpp"
#include "model/sample.hpp"
#include "sim/study.hpp"
#include "store/snapshot.hpp"

namespace bundlesim {

/// One fit of a results file, or one that it might hold.
struct FitPlace {
  const StoredCell* cell = nullptr;
  std::uint32_t replication = 0;
};

struct Replay {
  Fit fit;
  /// Empty if the file lacks this fit.
  std::optional<Fit> stored;
  /// Whether the two agree to the bit.
  bool identical = false;
  /// Their `difference_between`.
  std::string difference{};
  /// Whether the estimator's `definition` is no longer the stored one.
  bool code_changed = false;
  /// The estimator's revision now, and when it made the stored fit.
  std::uint32_t revision = 1;
  std::uint32_t stored_revision = 1;

  bool differs() const { return stored && !identical; }
  bool differs_by_revision() const { return differs() && revision != stored_revision; }
  /// False if the file lacks the fit, or if either try failed because of the machine.
  bool comparable() const;
};

/// The first thing on which two fits differ by more than rounding, such as "beta was 1 and is now
/// 5". "" if there is none, if both failed, or if either did because of the machine.
std::string difference_between(const Fit& before, const Fit& now,
                               const std::vector<Quantity>& quantities);

/// Makes fits of a results file again. The file holds every design written in JSON, so only plugins
/// must come from the catalog, and scripts from a study. What is missing there is an InputError.
class Replayer {
 public:
  Replayer(const std::filesystem::path& path, Catalog catalog);

  /// Lends the study's scripts and plugins to the cells that go by their names.
  void use_code_of(Study study) { lender_ = std::move(study); }

  const Manifest& manifest() const { return manifest_; }
  /// The people of a replication, as `generate` prints them.
  Disclosure generated(const FitPlace& place) const;
  /// Visits the cell's stored fits from `first` to `last`. A stale file starts that again.
  void visit_stored(const StoredCell& cell, const FitVisitor& visit, std::int64_t first = 1,
                    std::int64_t last = UINT32_MAX);

  /// Makes each fit again, and compares it with the stored one.
  std::vector<Replay> remake(std::span<const FitPlace> places, int threads, bool explain = false);
  /// The first half of that, which reads nothing from the file. Each sample is drawn once, and the
  /// points of a grid are fitted together.
  std::vector<Replay> make(std::span<const FitPlace> places, int threads,
                           bool explain = false) const;
  /// The second half.
  void compare(const FitPlace& place, Replay& replay);

 private:
  std::shared_ptr<const Design> design_of(const Cell& cell) const;
  Options options_of(const Cell& cell, const Estimator& estimator, const Layout& layout) const;
  Stream stream_of(const FitPlace& place) const;
  /// Of places that share a sample and an estimator.
  std::vector<Replay> fit_grid(const std::vector<FitPlace>& places, const Sample& sample,
                               bool explain) const;

  std::string path_;
  Catalog catalog_;
  Study lender_;
  /// Empty after a failed read.
  std::optional<Snapshot> snapshot_;
  Manifest manifest_;
};

bool share_samples(const Cell& a, const Cell& b);

}  // namespace bundlesim
