#include "reports/exhibit.hpp"

#include <fmt/format.h>

#include <sstream>

#include "model/error.hpp"
#include "reports/escape.hpp"
#include "reports/formats/formats.hpp"
#include "reports/layout/cross_table.hpp"
#include "reports/layout/notes.hpp"
#include "reports/layout/request.hpp"
#include "reports/plots/sheet.hpp"
#include "reports/summary/circumstances.hpp"
#include "reports/summary/warnings.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

bool names_plots(const ReportOptions& options) {
  return asks_for_figure(options) || !options.plots.empty();
}

void add_context(Plot& plot, const Summary& summary) {
  std::vector<const Series*> shown;
  for (const Series& series : summary.series) {
    if (series.design == plot.design) shown.push_back(&series);
  }
  plot.caption = joined({plot.caption, joined(circumstances_of(shown), " "),
                         joined(warnings_of(summary, plot.design), " ")},
                        " ");
}

Table labelled_table(const Summary& summary) {
  Table table = layout_table(summary);
  table.label = summary.options.label;
  table.width = summary.options.width.value_or(kTextWidth);
  return table;
}

}  // namespace

Summary checked_summary(std::span<const Results> runs, const ReportOptions& options) {
  using enum ReportFormat;
  const ReportOptions checked = checked_layout(runs, options);
  if (names_plots(options) && !has<ReportFormat>({kHtml, kSvg, kPdf, kLatex}, options.format)) {
    throw InputError(options.plots.empty() ? "--x" : "--plots",
                     "only the formats html and svg have plots for the screen, and pdf and latex "
                     "for paper; give one, or an --out such as figure.pdf");
  }
  if (asks_for_table(options) &&
      !has<ReportFormat>({kText, kMarkdown, kLatex, kLatexTables, kHtml}, options.format)) {
    throw InputError(options.rows.empty() ? "--columns" : "--rows",
                     "only the formats text, markdown, latex, latex-tables and html have a layout");
  }
  if (!options.goals.empty() && (asks_for_table(options) || asks_for_figure(options) ||
                                 has<ReportFormat>({kSvg, kPdf, kReplications}, options.format))) {
    throw InputError(
        "--solve",
        "the answer is a table of the whole report, not of a layout, a plot or the replications");
  }
  Summary summary = summarise(runs, checked);
  keep_where(summary);
  return summary;
}

ReportFile table_file(const Summary& summary) {
  if (summary.options.format == ReportFormat::kHtml) {
    std::ostringstream page;
    write_page(page, summary);
    return {"table.html", std::move(page).str()};
  }
  const Table table = labelled_table(summary);
  switch (summary.options.format) {
    case ReportFormat::kMarkdown:
      return {table.id + ".md", markdown_tables({table})};
    case ReportFormat::kLatex:
      return {table.id + ".tex", latex_document(latex_table(table, {}, false), table.width)};
    case ReportFormat::kLatexTables:
      return {table.id + ".tex", latex_fragment(table, {})};
    default:
      return {table.id + ".txt", text_table(table, summary.options.colour)};
  }
}

std::vector<Gallery> captioned_galleries(const Summary& summary, bool alone) {
  const ReportOptions& options = summary.options;
  std::vector<Gallery> galleries = galleries_of(summary);
  std::vector<std::string> ids;
  for (Gallery& gallery : galleries) {
    for (Plot& plot : gallery.plots) {
      ids.push_back(plot.id);
      if (alone) add_context(plot, summary);
      if (!options.caption.empty()) plot.title = options.caption;
      if (!options.notes) plot.caption.clear();
    }
  }
  if (ids.size() > 1 && !(options.caption + options.label).empty()) {
    throw InputError("--plots",
                     fmt::format("there are {} plots for one caption or label; name one, "
                                 "such as {}",
                                 ids.size(), ids[0]));
  }
  if (!options.notes) warn_in_place_of_notes(summary);
  return galleries;
}

std::vector<ReportFile> plot_files(const Summary& summary) {
  const ReportOptions& options = summary.options;
  const bool pdf = options.format == ReportFormat::kPdf;
  std::vector<ReportFile> files;
  for (Gallery& gallery : captioned_galleries(summary, true)) {
    for (Plot& plot : gallery.plots) {
      if (!options.notes) plot.title = options.caption;
      files.push_back(
          {plot.id + (pdf ? ".pdf" : ".svg"),
           pdf ? standalone_pdf(plot, options.width.value_or(kTextWidth))
               : standalone_svg(plot, options.width ? facets_across(*options.width) : 0)});
    }
  }
  if (files.empty()) {
    throw InputError(pdf ? "--format pdf" : "--format svg",
                     "there is nothing to plot: that takes two sample sizes, a grid, intervals, "
                     "or 20 replications");
  }
  return files;
}

void write_page(std::ostream& out, const Summary& summary) {
  const bool table = asks_for_table(summary.options);
  if (!table && !asks_for_figure(summary.options)) {
    write_html(out, document_of(summary), captioned_galleries(summary, false));
    return;
  }
  Document whole = document_of(summary);
  Document page;
  page.title = std::move(whole.title);
  page.origins = std::move(whole.origins);
  if (table) page.tables = {labelled_table(summary)};
  write_html(out, page, table ? std::vector<Gallery>() : captioned_galleries(summary, true));
}

std::vector<ReportFile> latex_files(const Summary& summary, const std::string& folder) {
  const ReportOptions& options = summary.options;
  if (asks_for_table(options)) return {table_file(summary)};
  if (names_plots(options) && folder.empty()) {
    throw InputError("--format latex", "pictures are files of their own; give --out FILE.tex");
  }
  std::vector<ReportFile> files(1);
  std::string figures;
  const bool alone = asks_for_figure(options);
  if (names_plots(options) || (!folder.empty() && why_no_pdf().empty())) {
    for (const Gallery& gallery : captioned_galleries(summary, alone)) {
      if (!alone) figures += "\\section*{" + escape_latex(gallery.title) + "}\n";
      for (const Plot& plot : gallery.shown()) {
        figures += latex_figure(plot, folder + "/" + plot.id, options, false, files);
      }
      figures += escape_latex(gallery.omission()) + "\n";
    }
  } else if (!folder.empty() && options.warn) {
    options.warn("The report has no figures: " + why_no_pdf() + ".");
  }
  const double width = options.width.value_or(0);
  files[0].text =
      alone ? latex_document(figures, width) : latex_report(document_of(summary), figures, width);
  return files;
}

}  // namespace bundlesim::reports
