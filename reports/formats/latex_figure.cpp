#include <fmt/format.h>

#include "reports/escape.hpp"
#include "reports/formats/formats.hpp"
#include "reports/plots/sheet.hpp"

namespace bundlesim::reports {
namespace {

/// At its own size, unless the line is narrower.
constexpr std::string_view kPicture =
    R"(\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{\includegraphics{\bundlesimfile}})";

/// A fragment finds its picture beside itself. A document that was moved without its pictures
/// still compiles.
std::string latex_picture(const std::string& file, bool fragment) {
  if (fragment) {
    return fmt::format(
        "\\providecommand*{{\\CurrentFilePath}}{{}}%\n"
        "\\edef\\bundlesimfile{{\\ifx\\CurrentFilePath\\empty\\else\\CurrentFilePath/\\fi "
        "{}}}%\n{}\n",
        file, kPicture);
  }
  return fmt::format(
      "\\def\\bundlesimfile{{{}}}%\n\\IfFileExists{{\\bundlesimfile}}{{{}}}{{The picture's file is "
      "missing.}}\n",
      file, kPicture);
}

}  // namespace

std::string latex_figure(const Plot& plot, const std::string& stem, const ReportOptions& options,
                         bool fragment, std::vector<ReportFile>& pictures) {
  std::vector<std::string> parts = bare_pdfs(plot, options.width.value_or(kTextWidth));
  const std::string title = escape_latex(plot.title);
  std::string out = fragment ? "% Needs \\usepackage{graphicx}.\n" : "";
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const std::string file = stem + (parts.size() > 1 ? fmt::format(".{}.pdf", i + 1) : ".pdf");
    pictures.push_back({file, std::move(parts[i])});
    const std::string caption =
        i > 0 ? fmt::format("\\addtocounter{{figure}}{{-1}}\\caption{{{} (continued)}}", title)
              : fmt::format("\\caption{{{}}}\\label{{{}}}", title,
                            options.label.empty() ? "fig:" + plot.id : options.label);
    out += fmt::format("\\begin{{figure}}[{}]\n\\centering\n{}{}\n{}\\end{{figure}}\n",
                       fragment ? "htbp" : "H", latex_picture(file, fragment), caption,
                       i + 1 == parts.size() ? latex_notes(plot.caption) : "");
  }
  return out;
}

}  // namespace bundlesim::reports
