#include "store/output.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <tuple>

#include "model/error.hpp"

namespace bundlesim {
namespace {

/// This many parts of one level become one of the next, so their number grows like log(time).
constexpr std::size_t kPartsInMerge = 8;

const std::filesystem::path& writable_file(const std::filesystem::path& path) {
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (!path.has_filename() || (exists(status) && !is_regular_file(status))) {
    throw InputError(path.string(), "the output must be a file, such as results/study.h5");
  }
  if (exists(status) && ::access(path.c_str(), W_OK) != 0) {
    throw InputError(path.string(), "cannot write here: the file is read-only");
  }
  return path;
}

}  // namespace

Output::Output(std::filesystem::path path) : path_(std::move(path)), lock_(writable_file(path_)) {
  lock_.remove_drafts();
  // Whoever deletes the results file means to start afresh.
  if (!exists()) {
    for (const auto& part : list_parts(path_)) std::filesystem::remove(part);
  }
}

bool Output::exists() const {
  std::error_code error;
  return std::filesystem::file_size(path_, error) > 0 && !error;
}

std::filesystem::path Output::next_name(const char* extension) {
  while (true) {
    auto name = lock_.folder() / fmt::format("{:08}{}", ++names_used_, extension);
    if (!std::filesystem::exists(name)) return name;
  }
}

std::filesystem::path Output::write_draft(const Fill& fill) {
  auto draft = next_name(".draft");
  try {
    TableWriter table(draft);
    fill(table);
    table.close();
  } catch (const std::system_error& error) {
    fail(error.code());
  }
  return draft;
}

void Output::publish(const std::filesystem::path& draft, const std::filesystem::path& name) {
  if (const std::error_code error = publish_file(draft, name)) fail(error);
}

void Output::fail(std::error_code error) {
  lock_.remove_drafts();
  throw std::system_error(error, "cannot write " + path_.string());
}

void Output::add_part(const Fill& fill, int level) {
  const auto draft = write_draft(fill);
  const auto name = next_name(".h5");
  publish(draft, name);
  parts_.push_back({name, level});
}

void Output::save(FitBatch batch, const std::vector<StoredCell>& cells) {
  if (batch.rows.empty()) return;
  std::ranges::sort(batch.rows, {}, [](const ResultRow& row) {
    return std::tuple(row.cell, row.replication, row.quantity);
  });
  const auto write_batch = [&](TableWriter& table) {
    for (std::size_t i = 0; i < batch.rows.size();) {
      const auto& [key, cell, definition] = cells[batch.rows[i].cell];
      if (i == 0 || batch.rows[i].cell != batch.rows[i - 1].cell) table.begin_cell(key);
      table.add(batch.at(i, cell.quantities.size()));
      i += cell.quantities.size();
    }
  };
  add_part(write_batch, 0);

  while (parts_.size() >= kPartsInMerge &&
         parts_[parts_.size() - kPartsInMerge].level == parts_.back().level) {
    const std::vector<Part> merged(parts_.end() - kPartsInMerge, parts_.end());
    parts_.resize(parts_.size() - kPartsInMerge);
    {
      Snapshot sources;
      for (const Part& part : merged) sources.add_table(part.path);
      add_part([&](TableWriter& table) { sources.copy_to(table, cells); }, merged[0].level + 1);
    }
    for (const Part& part : merged) std::filesystem::remove(part.path);
  }
}

void Output::rewrite(const Manifest& manifest, const Snapshot& sources) {
  const auto draft = write_draft([&](TableWriter& table) {
    write_manifest(table.file(), manifest);
    sources.copy_to(table, manifest.cells);
  });
  publish(draft, path_);
  for (const auto& part : list_parts(path_)) std::filesystem::remove(part);
  parts_.clear();
}

std::filesystem::path Output::scratch(const Snapshot& sources,
                                      const std::vector<StoredCell>& cells) {
  return write_draft([&](TableWriter& table) { sources.copy_to(table, cells); });
}

}  // namespace bundlesim
