#pragma once

#include <span>
#include <string>
#include <vector>

#include "model/json.hpp"
#include "reports/report.hpp"

/// The tables and figures that a study holds, under its keys "exhibits" and "names".
namespace bundlesim {

/// Throws InputError, with the place in the study's file, for an exhibit that is malformed or that
/// names what `planned` does not have. Its cells need no fits.
void check_exhibits(const JsonNode& study, const Results& planned);

/// The exhibits of the study that the first run stores, each named as the study names it; none if
/// it has none. For kLatexTables, a table is a fragment, and a figure is a PDF and a fragment that
/// includes it. For kText, kMarkdown and kHtml, a table is in that format and a figure is an SVG.
/// Only `format`, `colour` and `warn` are taken from `manner`.
std::vector<ReportFile> exhibit_files(std::span<const Results> runs, const ReportOptions& manner);

}  // namespace bundlesim
