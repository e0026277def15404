#include "reports/report.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>
#include <sstream>

#include "model/error.hpp"
#include "reports/exhibit.hpp"
#include "reports/formats/formats.hpp"
#include "reports/layout/request.hpp"

namespace bundlesim {
namespace {

std::string sole_plot(const reports::Summary& summary) {
  std::vector<ReportFile> files = plot_files(summary);
  if (files.size() == 1) return std::move(files[0].text);
  throw InputError(summary.options.format == ReportFormat::kPdf ? "--format pdf" : "--format svg",
                   fmt::format("there are {} plots; name a folder with --out, or one plot with "
                               "--plots, such as {}",
                               files.size(), files[0].name.substr(0, files[0].name.rfind('.'))));
}

std::vector<ReportFile> fragments_of(const reports::Summary& summary) {
  if (reports::asks_for_table(summary.options)) return {table_file(summary)};
  return latex_tables(document_of(summary), summary.options.width.value_or(0));
}

}  // namespace

std::vector<std::string> report_format_names() {
  return {"text",         "csv",  "json", "markdown",     "latex",
          "latex-tables", "html", "svg",  "replications", "pdf"};
}

ReportFormat report_format(const std::string& name) {
  const std::vector<std::string> names = report_format_names();
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] == name) return static_cast<ReportFormat>(i);
  }
  throw InputError("--format", unknown_name("format", name, names));
}

void write_report(std::ostream& out, std::span<const Results> runs, const ReportOptions& options) {
  const reports::Summary summary = reports::checked_summary(runs, options);
  if (reports::asks_for_table(options)) {
    out << table_file(summary).text;
    return;
  }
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
      out << latex_files(summary, "")[0].text;
      break;
    case ReportFormat::kLatexTables:
      for (const ReportFile& file : fragments_of(summary)) out << file.text << '\n';
      break;
    case ReportFormat::kHtml:
      write_page(out, summary);
      break;
    case ReportFormat::kSvg:
    case ReportFormat::kPdf:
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
  const reports::Summary summary = reports::checked_summary(runs, options);
  if (options.format == ReportFormat::kLatexTables) return fragments_of(summary);
  if (options.format != ReportFormat::kSvg && options.format != ReportFormat::kPdf) {
    throw InputError("--format", "only svg, pdf and latex-tables give several files");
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
