#pragma once

#include <functional>
#include <iosfwd>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "model/results.hpp"

namespace bundlesim {

enum class ReportFormat {
  kText,
  kCsv,  ///< One row a figure.
  kJson,
  kMarkdown,
  kLatex,        ///< One document that compiles.
  kLatexTables,  ///< Its tables, as fragments to \input.
  kHtml,
  kSvg,           ///< The page's plots. Several need `render_report_files`.
  kReplications,  ///< Tidy CSV: one row a replication and parameter.
  kPdf,           ///< As kSvg, for print.
};

/// The names of the formats on the command line, in the order of ReportFormat.
BUNDLESIM_API std::vector<std::string> report_format_names();
/// Throws InputError, with the nearest name, if there is no such format.
BUNDLESIM_API ReportFormat report_format(const std::string& name);

/// An empty list selects everything. A name that selects nothing is an InputError.
struct ReportOptions {
  ReportFormat format = ReportFormat::kText;
  /// In any letter case, or "all". Empty: the paper's six, and DETECTED or REJECT for a test.
  std::vector<std::string> statistics{};
  std::vector<std::string> designs{};
  /// Names or labels.
  std::vector<std::string> estimators{};
  std::vector<std::string> parameters{};
  /// Names of the paper's tables, such as 1A.
  std::vector<std::string> tables{};
  /// Empty, or two labels: adds the first's figures less the second's, on the same samples.
  std::vector<std::string> paired{};
  /// The names of plots, or their first words: "rate" selects rate-design1 and rate-design2.
  std::vector<std::string> plots{};
  /// Decimals in tables. CSV and JSON keep every digit.
  int digits = 3;
  /// MCSEs in brackets. Unset: shown in text and HTML, and wherever the paper's figures are.
  std::optional<bool> mcse{};
  /// The paper's figures beside ours. Unset: shown for a study that names a protocol.
  std::optional<bool> compare{};
  /// Terminal colours in the text format.
  bool colour = false;
  /// Only the cells with these values of n, a constant or an option, or without that setting.
  std::vector<std::pair<std::string, std::vector<std::string>>> where{};

  /// In place of the report, one table with these factors down and across; or one figure against
  /// the factors `x`, with a line for each level of `lines`. A factor is design, n, estimator,
  /// parameter, truth, statistic, run, a constant or an option. Those left out make panels.
  std::vector<std::string> rows{};
  std::vector<std::string> columns{};
  std::vector<std::string> x{};
  std::vector<std::string> lines{};
  /// Its caption, its LaTeX label, and the names that it shows for factors and their levels.
  std::string caption{};
  std::string label{};
  std::map<std::string, std::string> names{};
  bool mark_best = false;
  bool notes = true;
  /// On paper, in centimetres. Unset: 16.
  std::optional<double> width{};
  /// Gets the warnings that the output itself does not carry, as when it has no notes.
  std::function<void(const std::string&)> warn{};

  /// "beta=1": the value that a parameter's intervals test, for REJECT. Or a design's constant at
  /// which the null of the estimators' own tests holds.
  std::vector<std::string> nulls{};
  /// "0.9": further levels, at which intervals are made from the standard errors.
  std::vector<std::string> levels{};
  /// "RMSE=0.1": the report gives the N that meets each.
  std::vector<std::string> goals{};
};

/// The report on one run, or on several side by side. It depends on its arguments alone.
BUNDLESIM_API std::string render_report(std::span<const Results> runs,
                                        const ReportOptions& options = {});
/// The same on a stream, which an export of millions of rows needs. Bad options throw before
/// anything is written.
BUNDLESIM_API void write_report(std::ostream& out, std::span<const Results> runs,
                                const ReportOptions& options);

struct ReportFile {
  /// Letters, digits and hyphens, and an extension.
  std::string name;
  std::string text;
};

/// One file for each plot (kSvg, kPdf) or for each table (kLatexTables).
BUNDLESIM_API std::vector<ReportFile> render_report_files(std::span<const Results> runs,
                                                          const ReportOptions& options);

/// Whether standard output is a terminal that takes colours, and NO_COLOR is not set.
BUNDLESIM_API bool stdout_takes_colour();

}  // namespace bundlesim
