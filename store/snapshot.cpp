#include "store/snapshot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <tuple>
#include <utility>

#include "model/files.hpp"
#include "store/parts_folder.hpp"
#include "store/stored_inputs.hpp"

namespace bundlesim {
namespace {

/// HDF5 itself would give one and the same error for all of these.
void require_hdf5(const std::filesystem::path& path) {
  const auto status = status_of(path);
  if (!exists(status)) throw FileError(path, "cannot read the file", ENOENT);
  if (!is_regular_file(status)) throw InputError(path.string(), "this is not a file");
  if (is_hdf5_file(path)) return;
  throw InputError(path.string(), is_empty(path)
                                      ? "the file is empty"
                                      : "this is not a results file of bundlesim, which is HDF5");
}

std::string other_sets(const StoredFit& a, const StoredFit& b) {
  if (a.instruction_set.empty() || b.instruction_set.empty() ||
      a.instruction_set == b.instruction_set)
    return "";
  return fmt::format(", which the instruction sets {} and {} made; --simd holds runs to one",
                     a.instruction_set, b.instruction_set);
}

}  // namespace

Manifest Snapshot::add_results(const std::filesystem::path& path) {
  add_tables(path);
  Manifest manifest = read_manifest(tables_.back()->file());
  note_stored_inputs(manifest.header, path);
  return manifest;
}

void Snapshot::add_tables(const std::filesystem::path& path) {
  require_hdf5(path);
  // A run removes a part only once its fits are in a newer part or in the results file. So open
  // the parts first, and start again if they change meanwhile.
  const std::size_t before = tables_.size();
  for (auto parts = list_parts(path);;) {
    try {
      const auto again = list_parts(path);
      if (again != std::exchange(parts, again)) continue;
      for (const auto& part : parts) add_table(part);
      break;
    } catch (const InputError&) {
      tables_.resize(before);
      if (parts == list_parts(path)) throw;
    }
  }
  add_table(path);
}

void Snapshot::add_table(const std::filesystem::path& path) {
  tables_.push_back(std::make_unique<TableReader>(path));
}

std::int64_t Snapshot::fits_at_most(const StoredCell& cell) const {
  std::int64_t rows = 0;
  for (const auto& table : tables_) {
    const RowRange range = table->rows_of(cell.key);
    rows += range.end - range.first;
  }
  return rows / std::ssize(cell.cell.quantities);
}

void Snapshot::scan(const StoredCell& cell, const FitVisitor& visit, std::int64_t first,
                    std::int64_t last) const {
  std::vector<TableCursor> cursors;
  cursors.reserve(tables_.size());
  for (const auto& table : tables_) {
    cursors.emplace_back(*table, cell.key, cell.cell.quantities.size(), first);
  }
  while (true) {
    std::erase_if(cursors, [](const TableCursor& cursor) { return cursor.done(); });
    const auto next = std::ranges::min_element(cursors, {}, [](const TableCursor& cursor) {
      return std::tuple(cursor.replication(), cursor.transient(), -std::int64_t{cursor.revision()});
    });
    if (next == cursors.end() || next->replication() > last) return;
    const StoredFit fit = next->fit();
    for (auto other = cursors.begin(); other != cursors.end(); ++other) {
      if (other == next || other->replication() != fit.replication()) continue;
      if (other->revision() == fit.revision() && !other->transient() &&
          !same_fit(fit, other->fit())) {
        throw InputError(fmt::format("{} and {} disagree on replication {} of {}{}",
                                     next->table().file().path().string(),
                                     other->table().file().path().string(), fit.replication(),
                                     cell_name(cell.cell), other_sets(fit, other->fit())));
      }
      other->advance();
    }
    visit(fit);
    next->advance();
  }
}

void Snapshot::copy_to(TableWriter& table, const std::vector<StoredCell>& cells,
                       const std::set<std::string>& emptied) const {
  for (const StoredCell& cell : cells) {
    table.begin_cell(cell.key);
    if (!emptied.contains(cell.key)) scan(cell, [&](const StoredFit& fit) { table.add(fit); });
  }
}

}  // namespace bundlesim
