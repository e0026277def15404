#include "store/ledger.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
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

/// The manifest less those cells, and less the designs that only they had.
Manifest without_cells(Manifest manifest, const std::function<bool(const StoredCell&)>& dropped) {
  std::erase_if(manifest.cells, dropped);
  std::erase_if(manifest.designs, [&](const auto& design) {
    return std::ranges::none_of(
        manifest.cells, [&](const StoredCell& kept) { return kept.cell.design == design.first; });
  });
  return manifest;
}

}  // namespace

Ledger::Ledger(const std::filesystem::path& path, Manifest wanted, LedgerOptions options)
    : path_(path),
      options_(std::move(options)),
      output_(retry_if_stale([&] { return Output(path, options_.say); })),
      wanted_(std::move(wanted)) {
  for (const auto& [key, cell, definition] : wanted_.cells) {
    codes_[{cell.design, cell.label}] = {cell.estimator, definition};
  }
  on_disk_ = earlier_ = retry_if_stale([&] { return read_earlier(); });
  amend(wanted_);
  if (options_.replace_changed) set_aside([&](const StoredCell& cell) { return superseded(cell); });
}

void Ledger::amend(Manifest wanted) {
  wanted_ = std::move(wanted);
  united_ = earlier_ ? unite(*earlier_, wanted_) : wanted_;
  united_.header.format_version = kResultsFormatVersion;
  // Until it adds a fit, this build has no part in the results.
  if (earlier_ && !opened_) united_.header.provenance = earlier_->header.provenance;
}

bool Ledger::superseded(const StoredCell& older) const {
  const auto now = codes_.find({older.cell.design, older.cell.label});
  return now != codes_.end() && now->second.first == older.cell.estimator &&
         now->second.second != older.definition;
}

std::optional<Manifest> Ledger::read_earlier() const {
  if (!output_.existed()) return std::nullopt;
  Snapshot snapshot;
  Manifest older = snapshot.add_results(path_);
  add_missing_options(older, options_.defaults);
  const auto conflict = [&](bool replacing) {
    const auto gone = [&](const StoredCell& cell) { return replacing && superseded(cell); };
    return conflict_between(without_cells(older, gone), "this file", wanted_, "the study",
                            options_.settings);
  };
  if (conflict(options_.replace_changed).empty()) return older;
  // Cells without fits have nothing to lose, as after a first try that failed at once.
  older = without_cells(older, [&](auto& cell) { return snapshot.fits_at_most(cell) == 0; });
  if (older.cells.empty()) return std::nullopt;
  const std::string cause = conflict(options_.replace_changed);
  if (cause.empty()) return older;
  throw InputError(path_.string(),
                   fmt::format("{}. Nothing was changed; choose another --out, or {}", cause,
                               conflict(true).empty() ? kAdviceToRecompute : "delete the file"));
}

void Ledger::set_aside(const std::function<bool(const StoredCell&)>& outdated) {
  if (!earlier_ || std::ranges::none_of(earlier_->cells, outdated)) return;
  const Manifest old = without_cells(*earlier_, std::not_fn(outdated));
  std::set<std::string> keys;
  std::set<std::string> labels;
  for (const StoredCell& cell : old.cells) {
    keys.insert(cell.key);
    labels.insert(cell.cell.label);
  }
  // A part that outlived the next step would bring these fits back.
  if (!list_parts(path_).empty())
    read([&](const Snapshot& all) { output_.rewrite(*earlier_, all); });
  const auto copy = read([&](const Snapshot& all) { return output_.keep_copy(old, all); });

  earlier_ = without_cells(*earlier_, outdated);
  earlier_->header.study = wanted_.header.study;
  earlier_->header.command = wanted_.header.command;
  if (earlier_->cells.empty()) earlier_.reset();
  amend(wanted_);
  read([&](const Snapshot& all) { output_.rewrite(united_, all, keys); });
  on_disk_ = united_;
  if (!options_.say) return;
  options_.say(fmt::format("The code behind {} has changed. The earlier fits are now in {}.",
                           fmt::join(labels, " and "), copy.string()));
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
  amend(wanted_);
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
