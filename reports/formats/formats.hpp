#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "reports/plots/plots.hpp"
#include "reports/summary/summary.hpp"
#include "reports/tables/document.hpp"

namespace bundlesim::reports {

/// For a terminal of 100 columns.
std::string text_report(const Document& document, bool colour);
std::string markdown_report(const Document& document);
std::string latex_report(const Document& document);
/// One page that needs no other file, no script and no network.
void write_html(std::ostream& out, const Document& document, const std::vector<Gallery>& galleries);
/// One file for each table. They need the packages booktabs and longtable.
std::vector<ReportFile> latex_tables(Document document);

void write_figures_csv(std::ostream& out, const Summary& summary);
void write_replications_csv(std::ostream& out, const Summary& summary);
void write_json(std::ostream& out, const Summary& summary);

}  // namespace bundlesim::reports
