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
std::string text_table(const Table& table, bool colour);
std::string markdown_report(const Document& document);
std::string markdown_tables(const std::vector<Table>& tables);
/// One page that needs no other file, no script and no network.
void write_html(std::ostream& out, const Document& document, const std::vector<Gallery>& galleries);

/// `figures` are LaTeX. A `width` is in centimetres, and 0 stands for the usual page.
std::string latex_report(Document document, const std::string& figures, double width);
/// A document of just this LaTeX.
std::string latex_document(const std::string& body, double width);
/// One fragment for each table.
std::vector<ReportFile> latex_tables(Document document, double width = 0);
/// To \input. It needs the packages booktabs and longtable.
std::string latex_fragment(const Table& table, const std::vector<std::string>& warnings);
/// `floats` is for a fragment. In a document every table stays where it stands. Throws InputError
/// if the table has a width that it cannot be split to fit.
std::string latex_table(const Table& table, const std::vector<std::string>& warnings, bool floats);
/// Small print under a table or a figure.
std::string latex_notes(const std::string& text);
/// The floats of a plot. Adds to `pictures` the files that they include: `stem`.pdf, or one for
/// each page.
std::string latex_figure(const Plot& plot, const std::string& stem, const ReportOptions& options,
                         bool fragment, std::vector<ReportFile>& pictures);

void write_figures_csv(std::ostream& out, const Summary& summary);
void write_replications_csv(std::ostream& out, const Summary& summary);
void write_json(std::ostream& out, const Summary& summary);

}  // namespace bundlesim::reports
