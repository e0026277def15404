#include "reports/output.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstring>
#include <fstream>
#include <functional>

#include "model/files.hpp"
#include "model/inputs.hpp"
#include "model/random.hpp"
#include "reports/exhibit.hpp"
#include "reports/study_exhibits.hpp"
#include "reports/words.hpp"

namespace bundlesim {
namespace {

namespace fs = std::filesystem;

std::string extension_of(const fs::path& path) {
  return reports::upper_case(path.extension().string());
}

/// A run under way may have saved nothing yet under its name, so the name counts too.
void refuse_results_file(const fs::path& path) {
  if (extension_of(path) == ".H5" || is_hdf5_file(path)) {
    throw InputError("--out " + path.string(), "a report never takes the place of a results file");
  }
}

void save_file(const fs::path& path, const std::function<void(std::ostream&)>& write) {
  const std::string place = "--out " + path.string();
  std::error_code error;
  const fs::file_status status = status_of(path);
  if (fs::is_directory(status) || !path.has_filename()) {
    throw InputError(place, "this is a folder; name a file");
  }
  refuse_input(path, place);
  // A pipe or a device is written as it is. A link keeps pointing at the new file.
  const bool direct = fs::exists(status) && !fs::is_regular_file(status);
  const fs::path target = fs::is_regular_file(status) ? fs::canonical(path) : path;
  const fs::path draft =
      direct ? path : target.parent_path() / fmt::format(".bundlesim-{}.draft", getpid());
  const bool locked = fs::exists(status) && access(path.c_str(), W_OK) != 0;
  std::ofstream file;
  if (!locked) file.open(draft, std::ios::binary);
  if (!file.is_open())
    throw InputError(place, fmt::format("cannot write: {}", std::strerror(errno)));
  try {
    write(file);
    file.close();
    if (!file)
      throw std::system_error(errno, std::generic_category(), "cannot write " + path.string());
    if (direct) return;
    if (fs::exists(status)) fs::permissions(draft, status.permissions(), error);
    fs::rename(draft, target);
  } catch (...) {
    if (!direct) fs::remove(draft, error);
    throw;
  }
}

std::vector<fs::path> save_in_folder(const fs::path& folder, const std::vector<ReportFile>& files) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error)
    throw InputError("--out " + folder.string(), "cannot make the folder: " + error.message());
  std::vector<fs::path> paths;
  for (const ReportFile& file : files) {
    save_file(paths.emplace_back(folder / file.name), [&](std::ostream& out) { out << file.text; });
  }
  return paths;
}

/// The pictures of NAME.tex go in a folder beside it, under a name that LaTeX takes as it is.
std::vector<fs::path> save_document(const fs::path& path, std::span<const Results> runs,
                                    const ReportOptions& options) {
  const std::string stem = path.stem().string();
  const bool plain = std::ranges::all_of(stem, [](unsigned char c) {
    return (c < 0x80 && std::isalnum(c) != 0) || c == '-' || c == '_';
  });
  const std::string folder =
      (plain ? stem
             : fmt::format("{}-{:04x}", reports::Slugs().make("report " + stem),
                           hash_text(stem) & 0xffff)) +
      "-figures";
  std::vector<ReportFile> files = latex_files(reports::checked_summary(runs, options), folder);
  save_file(path, [&](std::ostream& out) { out << files[0].text; });
  files.erase(files.begin());
  if (files.empty()) return {path};
  for (ReportFile& file : files) file.name.erase(0, folder.size() + 1);
  save_in_folder(path.parent_path() / folder, files);
  return {path, path.parent_path() / folder};
}

}  // namespace

ReportFormat report_format_of(const fs::path& path) {
  refuse_results_file(path);
  using enum ReportFormat;
  const std::pair<std::string_view, ReportFormat> known[] = {
      {".TXT", kText},  {".CSV", kCsv},  {".JSON", kJson}, {".MD", kMarkdown}, {".TEX", kLatex},
      {".HTML", kHtml}, {".HTM", kHtml}, {".SVG", kSvg},   {".PDF", kPdf}};
  for (const auto& [extension, format] : known) {
    if (extension == extension_of(path)) return format;
  }
  throw InputError(
      "--out " + path.string(),
      "give --format, or end the name in .txt, .csv, .json, .md, .tex, .html, .svg or .pdf");
}

std::vector<fs::path> save_report(const fs::path& path, std::span<const Results> runs,
                                  const ReportOptions& options) {
  refuse_results_file(path);
  if (options.format == ReportFormat::kLatex && extension_of(path) == ".TEX") {
    return save_document(path, runs, options);
  }
  if ((options.format == ReportFormat::kSvg && extension_of(path) != ".SVG") ||
      (options.format == ReportFormat::kPdf && extension_of(path) != ".PDF") ||
      (options.format == ReportFormat::kLatexTables && extension_of(path) != ".TEX")) {
    return save_in_folder(path, render_report_files(runs, options));
  }
  save_file(path, [&](std::ostream& out) { write_report(out, runs, options); });
  return {path};
}

std::vector<fs::path> save_exhibits(const fs::path& folder, std::span<const Results> runs,
                                    const ReportOptions& manner) {
  const std::vector<ReportFile> files = exhibit_files(runs, manner);
  return files.empty() ? std::vector<fs::path>() : save_in_folder(folder, files);
}

}  // namespace bundlesim
