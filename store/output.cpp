#include "store/output.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <tuple>

#include "model/files.hpp"
#include "model/inputs.hpp"

namespace bundlesim {
namespace {

/// This many parts of one level become one of the next, so their number grows like log(time).
constexpr std::size_t kPartsInMerge = 8;

/// The size of the file that the output will replace, or 0 if there is none.
std::int64_t size_of_writable(const std::filesystem::path& path) {
  struct stat status {};
  const bool found = ::stat(path.c_str(), &status) == 0;
  if (!found && errno != ENOENT) throw FileError(path, "cannot write here", errno);
  if (!path.has_filename() || (found && !S_ISREG(status.st_mode))) {
    throw InputError(path.string(), "the output must be a file, such as results/study.h5");
  }
  if (found && ::access(path.c_str(), W_OK) != 0) {
    if (errno != EACCES) throw FileError(path, "cannot write here", errno);
    throw InputError(path.string(), "cannot write here: the file is read-only");
  }
  return found ? status.st_size : 0;
}

/// A bad name is refused before the lock makes folders for it.
OutputLock lock_writable(const std::filesystem::path& path) {
  size_of_writable(path);
  return OutputLock(path);
}

void remove_part(const std::filesystem::path& part) {
  std::error_code error;
  std::filesystem::remove(part, error);
  if (error) throw std::system_error(error, "cannot remove " + part.string());
}

}  // namespace

Output::Output(std::filesystem::path path, Say say)
    : path_(std::move(path)),
      say_(std::move(say)),
      lock_(lock_writable(path_)),
      existed_(size_of_writable(path_) > 0) {
  lock_.remove_drafts();
  if (existed_) return;
  refuse_input(path_, path_.string());  // An empty module is an input too.
  // Whoever deletes the results file means to start afresh, but it may only have been renamed.
  set_aside(list_parts(path_));
}

void Output::set_aside(const std::vector<std::filesystem::path>& strays) {
  if (strays.empty()) return;
  const std::filesystem::path folder = name_among_old(path_, ".parts");
  create_directory(folder);
  for (const auto& part : strays) rename(part, folder / part.filename());
  if (!say_) return;
  say_(fmt::format(
      "Warning: an earlier {} is gone, and has left parts that hold fits. They are now in {}. "
      "If that file became OTHER.h5, rename this folder to OTHER.h5.parts to have them back.",
      path_.string(), folder.string()));
}

std::filesystem::path Output::next_name(const char* extension) {
  while (true) {
    auto name = lock_.folder() / fmt::format("{:08}{}", ++names_used_, extension);
    if (!exists(status_of(name))) return name;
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

void Output::publish(const Fill& fill, const std::filesystem::path& name) {
  if (const std::error_code error = publish_file(write_draft(fill), name)) fail(error);
}

void Output::fail(std::error_code error) {
  lock_.remove_drafts();
  throw std::system_error(error, "cannot write " + path_.string());
}

void Output::add_part(const Fill& fill, int level) {
  const auto name = next_name(".h5");
  publish(fill, name);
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
    for (const Part& part : merged) remove_part(part.path);
  }
}

void Output::rewrite(const Manifest& manifest, const Snapshot& sources,
                     const std::set<std::string>& given_up) {
  std::set<std::string> known = given_up;
  for (const StoredCell& cell : manifest.cells) known.insert(cell.key);
  if (size_of_writable(path_) > 0 && TableReader(path_).holds_others(known)) {
    throw InputError(path_.string(), "another results file has taken this name during the run");
  }
  std::vector<std::filesystem::path> strays = list_parts(path_);
  std::erase_if(strays, [&](const auto& part) { return !TableReader(part).holds_others(known); });
  const auto fill = [&](TableWriter& table) {
    write_manifest(table.file(), manifest);
    sources.copy_to(table, manifest.cells, given_up);
  };
  publish(fill, path_);
  parts_.clear();
  set_aside(strays);
  for (const auto& part : list_parts(path_)) remove_part(part);
}

std::filesystem::path Output::keep_copy(const Manifest& manifest, const Snapshot& sources) {
  std::filesystem::path name = name_among_old(path_, ".h5");
  const auto fill = [&](TableWriter& table) {
    write_manifest(table.file(), manifest);
    sources.copy_to(table, manifest.cells);
  };
  publish(fill, name);
  return name;
}

std::filesystem::path Output::scratch(const Snapshot& sources,
                                      const std::vector<StoredCell>& cells) {
  return write_draft([&](TableWriter& table) { sources.copy_to(table, cells); });
}

}  // namespace bundlesim
