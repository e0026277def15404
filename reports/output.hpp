#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "reports/report.hpp"

namespace bundlesim {

/// The format that a file's extension stands for. Throws InputError if it stands for none.
ReportFormat report_format_of(const std::filesystem::path& path);

/// Writes the report to a file, which is replaced only once the new one is whole, and never if it
/// holds results. For kSvg and kLatexTables, a path that does not end in .svg or .tex is a folder
/// that gets one file for each plot or table. Returns the files written.
std::vector<std::filesystem::path> save_report(const std::filesystem::path& path,
                                               std::span<const Results> runs,
                                               const ReportOptions& options);

}  // namespace bundlesim
