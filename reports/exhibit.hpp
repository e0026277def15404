#pragma once

#include <iosfwd>
#include <span>
#include <string>
#include <vector>

#include "reports/plots/plots.hpp"

/// A table or plots that stand apart from a whole report.
namespace bundlesim::reports {

/// The summary that the options ask for. Throws InputError if they do not suit their format.
Summary checked_summary(std::span<const Results> runs, const ReportOptions& options);

/// The table that the options lay out, in their format.
ReportFile table_file(const Summary& summary);

/// The plots that the options ask for, with the user's caption. If they are `alone`, each also
/// says what the rest of a page would.
std::vector<Gallery> captioned_galleries(const Summary& summary, bool alone);
/// One SVG or PDF file for each. Throws InputError if there is none.
std::vector<ReportFile> plot_files(const Summary& summary);

/// The page, with every plot or only the table or figure that the options lay out.
void write_page(std::ostream& out, const Summary& summary);

/// A LaTeX document, and then the pictures that it includes from `folder`. It has none if `folder`
/// is "", or if no PDF can be written and the options name no plot.
std::vector<ReportFile> latex_files(const Summary& summary, const std::string& folder);

}  // namespace bundlesim::reports
