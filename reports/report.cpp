#include "reports/report.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>
#include <sstream>

#include "model/error.hpp"
#include "reports/formats/formats.hpp"
#include "reports/summary/circumstances.hpp"
#include "reports/summary/warnings.hpp"
#include "reports/words.hpp"

namespace bundlesim {
namespace {

reports::Summary checked_summary(std::span<const Results> runs, const ReportOptions& options) {
  const bool draws = options.format == ReportFormat::kHtml || options.format == ReportFormat::kSvg;
  if (!draws && !options.plots.empty()) {
    throw InputError("--plots", "only the formats html and svg have plots");
  }
  return reports::summarise(runs, options);
}

/// A plot in a file of its own must say what the rest of a page would.
reports::Plot with_context(reports::Plot plot, const reports::Summary& summary) {
  std::vector<const reports::Series*> shown;
  for (const reports::Series& series : summary.series) {
    if (series.design == plot.design) shown.push_back(&series);
  }
  plot.caption = reports::joined({plot.caption, reports::joined(circumstances_of(shown), " "),
                                  reports::joined(warnings_of(summary, plot.design), " ")},
                                 " ");
  return plot;
}

std::vector<ReportFile> plot_files(const reports::Summary& summary) {
  std::vector<ReportFile> files;
  for (const reports::Gallery& gallery : galleries_of(summary)) {
    for (const reports::Plot& plot : gallery.plots) {
      files.push_back({plot.id + ".svg", standalone_svg(with_context(plot, summary))});
    }
  }
  if (files.empty()) {
    throw InputError("--format svg",
                     "there is nothing to plot: that takes two sample sizes, a grid, intervals, "
                     "or 20 replications");
  }
  return files;
}

std::string sole_plot(const reports::Summary& summary) {
  std::vector<ReportFile> files = plot_files(summary);
  if (files.size() == 1) return std::move(files[0].text);
  throw InputError("--format svg",
                   fmt::format("there are {} plots; name a folder with --out, or one plot with "
                               "--plots, such as {}",
                               files.size(), files[0].name.substr(0, files[0].name.rfind('.'))));
}

}  // namespace

std::vector<std::string> report_format_names() {
  return {"text",         "csv",  "json", "markdown",    "latex",
          "latex-tables", "html", "svg",  "replications"};
}

ReportFormat report_format(const std::string& name) {
  const std::vector<std::string> names = report_format_names();
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] == name) return static_cast<ReportFormat>(i);
  }
  throw InputError("--format", unknown_name("format", name, names));
}

void write_report(std::ostream& out, std::span<const Results> runs, const ReportOptions& options) {
  const reports::Summary summary = checked_summary(runs, options);
  switch (options.format) {
    case ReportFormat::kText:
      out << text_report(document_of(summary), options.colour);
      break;
    case ReportFormat::kCsv:
      write_figures_csv(out, summary);
      break;
    case ReportFormat::kJson:
      write_json(out, summary);
      break;
    case ReportFormat::kMarkdown:
      out << markdown_report(document_of(summary));
      break;
    case ReportFormat::kLatex:
      out << latex_report(document_of(summary));
      break;
    case ReportFormat::kLatexTables:
      for (const ReportFile& file : latex_tables(document_of(summary))) out << file.text << '\n';
      break;
    case ReportFormat::kHtml:
      write_html(out, document_of(summary), galleries_of(summary));
      break;
    case ReportFormat::kSvg:
      out << sole_plot(summary);
      break;
    case ReportFormat::kReplications:
      write_replications_csv(out, summary);
      break;
  }
}

std::string render_report(std::span<const Results> runs, const ReportOptions& options) {
  std::ostringstream out;
  write_report(out, runs, options);
  return std::move(out).str();
}

std::vector<ReportFile> render_report_files(std::span<const Results> runs,
                                            const ReportOptions& options) {
  const reports::Summary summary = checked_summary(runs, options);
  if (options.format == ReportFormat::kLatexTables) return latex_tables(document_of(summary));
  if (options.format != ReportFormat::kSvg) {
    throw InputError("--format", "only svg and latex-tables give several files");
  }
  return plot_files(summary);
}

bool stdout_takes_colour() {
  const auto variable = [](const char* name) {
    const char* value = std::getenv(name);
    return std::string_view(value != nullptr ? value : "");
  };
  return isatty(STDOUT_FILENO) != 0 && variable("NO_COLOR").empty() && variable("TERM") != "dumb";
}

}  // namespace bundlesim
