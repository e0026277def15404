#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "reports/report.hpp"

namespace bundlesim {

/// The format that a file's extension stands for. Throws InputError if it stands for none.
ReportFormat report_format_of(const std::filesystem::path& path);

/// Writes the report to a file, which is replaced only once the new one is whole, and never if it
/// holds results. For kSvg, kPdf and kLatexTables, a path without the format's ending is a folder
/// that gets one file for each plot or table. A LaTeX document gets a folder of pictures beside it.
/// Returns what it wrote.
std::vector<std::filesystem::path> save_report(const std::filesystem::path& path,
                                               std::span<const Results> runs,
                                               const ReportOptions& options);

/// Writes the `exhibit_files` of the study into the folder, and returns them. A study without
/// exhibits gets no folder.
std::vector<std::filesystem::path> save_exhibits(const std::filesystem::path& folder,
                                                 std::span<const Results> runs,
                                                 const ReportOptions& manner = {
                                                     ReportFormat::kLatexTables});

}  // namespace bundlesim
