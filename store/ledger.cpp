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
    return std::tie(header.format_version, header.title, header.description, header.study,
                    header.command, header.provenance, manifest.shard, manifest.split);
  };
  return facts(a) == facts(b) &&
         std::ranges::equal(a.cells, b.cells, [](const StoredCell& x, const StoredCell& y) {
           return x.key == y.key && x.cell.planned == y.cell.planned &&
                  x.cell.axes == y.cell.axes && x.cell.variables == y.cell.variables &&
                  x.cell.warnings == y.cell.warnings;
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

Ledger::Ledger(const std::filesystem::path& path, Manifest wanted, const OptionDefaults& defaults,
               CellSettings settings)
    : path_(path),
      output_(retry_if_stale([&] { return Output(path); })),
      wanted_(std::move(wanted)),
      earlier_(retry_if_stale([&] { return read_earlier(defaults, settings); })),
      on_disk_(earlier_),
      united_(earlier_ ? unite(*earlier_, wanted_) : wanted_) {
  united_.header.format_version = kResultsFormatVersion;
  // Until it adds a fit, this build has no part in the results.
  if (earlier_) united_.header.provenance = earlier_->header.provenance;
}

std::optional<Manifest> Ledger::read_earlier(const OptionDefaults& defaults,
                                             CellSettings settings) const {
  if (!output_.existed()) return std::nullopt;
  Snapshot snapshot;
  Manifest older = snapshot.add_results(path_);
  add_missing_options(older, defaults);
  const auto conflict = [&] {
    return conflict_between(older, "this file", wanted_, "the study", settings);
  };
  if (conflict().empty()) return older;
  // Cells without fits have nothing to lose, as after a first try that failed at once.
  drop_empty_cells(older, snapshot);
  if (older.cells.empty()) return std::nullopt;
  if (conflict().empty()) return older;
  throw InputError(path_.string(),
                   conflict() + ". Nothing was changed; choose another --out, or delete the file");
}

std::string Ledger::changed_setting() const {
  return earlier_ ? conflict_between(*earlier_, "this file", wanted_, "the study") : "";
}

Snapshot Ledger::stored() const {
  Snapshot snapshot;
  if (on_disk_) snapshot.add_tables(path_);
  return snapshot;
}

void Ledger::rewrite_unless_tidy(std::size_t parts) {
  retry_if_stale([&] {
    if (on_disk_ && says_the_same(*on_disk_, united_) && list_parts(path_).size() <= parts) return;
    output_.rewrite(united_, stored());
    on_disk_ = united_;
  });
}

void Ledger::open() {
  if (opened_) return;
  opened_ = true;
  if (earlier_) united_.header.provenance = unite(*earlier_, wanted_).header.provenance;
  // This also raises the file's format before it gets a part that older programs would misread.
  rewrite_unless_tidy(kMostInheritedParts);
}

void Ledger::save(FitBatch batch) { output_.save(std::move(batch), wanted_.cells); }

void Ledger::end_cells_at(const std::vector<std::int64_t>& replications) {
  const auto positions = cell_positions(united_.cells);
  read([&](const Snapshot& snapshot) {
    for (std::size_t c = 0; c < replications.size(); ++c) {
      std::int64_t& planned = united_.cells[positions.at(wanted_.cells[c].key)].cell.planned;
      planned = replications[c];
      snapshot.scan(
          wanted_.cells[c], [&](const StoredFit& fit) { planned = fit.replication(); },
          planned + 1);
    }
  });
}

void Ledger::consolidate() { rewrite_unless_tidy(0); }

}  // namespace bundlesim
