#include "store/ledger.hpp"

#include <algorithm>
#include <tuple>

#include "model/error.hpp"

namespace bundlesim {
namespace {

/// Each dead run leaves parts behind, and a reader holds them all open.
constexpr std::size_t kMostInheritedParts = 24;

/// For manifests that do not conflict.
bool says_the_same(const Manifest& a, const Manifest& b) {
  const auto facts = [](const Manifest& manifest) {
    const Results& header = manifest.header;
    return std::tie(header.title, header.description, header.study, header.command,
                    header.provenance, manifest.shard, manifest.split);
  };
  return facts(a) == facts(b) &&
         std::ranges::equal(a.cells, b.cells, [](const StoredCell& x, const StoredCell& y) {
           return x.key == y.key && x.cell.planned == y.cell.planned && x.cell.axes == y.cell.axes;
         });
}

void drop_empty_cells(Manifest& manifest, const Snapshot& snapshot) {
  std::erase_if(manifest.cells, [&](auto& cell) { return snapshot.fits_at_most(cell) == 0; });
  std::erase_if(manifest.designs, [&](const auto& design) {
    return std::ranges::none_of(
        manifest.cells, [&](const StoredCell& kept) { return kept.cell.design == design.first; });
  });
}

}  // namespace

Ledger::Ledger(const std::filesystem::path& path, Manifest wanted)
    : path_(path), output_(path), wanted_(std::move(wanted)), united_(wanted_) {
  if (!output_.exists()) return;
  Snapshot snapshot;
  Manifest older = snapshot.add_results(path_);
  std::string conflict = conflict_between(older, "this file", wanted_, "the study");
  if (!conflict.empty()) {
    // Cells without fits have nothing to lose, as after a first try that failed at once.
    drop_empty_cells(older, snapshot);
    if (older.cells.empty()) return;
    conflict = conflict_between(older, "this file", wanted_, "the study");
  }
  if (!conflict.empty()) {
    throw InputError(path_.string(),
                     conflict + ". Nothing was changed; choose another --out, or delete the file");
  }
  united_ = unite(older, wanted_);
  // Until it adds a fit, this build has no part in the results.
  united_.header.provenance = older.header.provenance;
  earlier_ = on_disk_ = std::move(older);
}

Snapshot Ledger::stored() const {
  Snapshot snapshot;
  if (on_disk_) snapshot.add_tables(path_);
  return snapshot;
}

void Ledger::rewrite() {
  output_.rewrite(united_, stored());
  on_disk_ = united_;
}

void Ledger::open() {
  if (opened_) return;
  opened_ = true;
  if (earlier_) united_.header.provenance = unite(*earlier_, wanted_).header.provenance;
  if (!on_disk_ || !says_the_same(*on_disk_, united_) ||
      list_parts(path_).size() > kMostInheritedParts) {
    rewrite();
  }
}

void Ledger::save(FitBatch batch) { output_.save(std::move(batch), wanted_.cells); }

void Ledger::end_cells_at(const std::vector<std::int64_t>& replications) {
  const Snapshot snapshot = stored();
  const auto positions = cell_positions(united_.cells);
  for (std::size_t c = 0; c < replications.size(); ++c) {
    std::int64_t& planned = united_.cells[positions.at(wanted_.cells[c].key)].cell.planned;
    planned = replications[c];
    snapshot.scan(
        wanted_.cells[c], [&](const StoredFit& fit) { planned = fit.replication(); }, planned + 1);
  }
}

void Ledger::consolidate() {
  if (!on_disk_ || !says_the_same(*on_disk_, united_) || !list_parts(path_).empty()) rewrite();
}

}  // namespace bundlesim
