#include "cli/report_layout.hpp"

#include <CLI/CLI.hpp>
#include <iostream>

#include "model/error.hpp"
#include "reports/study_exhibits.hpp"
#include "sim/plan.hpp"

namespace bundlesim::cli {
namespace {

std::pair<std::string, std::string> name_and_value(const std::string& text, const char* flag,
                                                   const char* example,
                                                   const std::set<std::string>& known) {
  const std::size_t first = text.find('=');
  if (first == std::string::npos) {
    throw InputError(flag, "'" + text + "' has no equals sign; write it as " + example);
  }
  std::size_t at = text.rfind('=');
  while (at > first && !known.contains(text.substr(0, at))) at = text.rfind('=', at - 1);
  return {CLI::detail::trim_copy(text.substr(0, at)), CLI::detail::trim_copy(text.substr(at + 1))};
}

}  // namespace

void add_layout_options(CLI::App& command, ReportOptions& options, LayoutPairs& pairs) {
  const char* group = "A table or a figure of your own";
  const auto add = [&](const char* flag, auto& target, const char* type, const char* help) {
    return command.add_option(flag, target, help)
        ->type_name(type)
        ->allow_extra_args(false)
        ->group(group);
  };
  add("--rows", options.rows, "A,B",
      "Factors down: design, n, estimator, parameter, truth, statistic,\n"
      "run, or any constant or option. Those left out make panels");
  add("--columns", options.columns, "A,B", "Factors across");
  add("--x", options.x, "A,B", "Plot against this factor; against several, as nested loops");
  add("--lines", options.lines, "A,B", "A line for each level of these; by default estimator");
  add("--where", pairs.where, "A=1,2", "Only these values of n, a constant or an option")
      ->group("Content");
  add("--caption", options.caption, "TEXT", "Its caption");
  add("--label", options.label, "TEXT", "Its LaTeX label");
  add("--name", pairs.names, "A=TEXT", "Show a factor, a level or a statistic under this name");
  command
      .add_option_function<double>(
          "--width", [&options](double width) { options.width = width; },
          "The width on paper, for LaTeX and PDF; by default 16")
      ->type_name("CM")
      ->group(group);
  command.add_flag("--mark-best", options.mark_best, "Mark the best figures of each row")
      ->group(group);
  command
      .add_flag_callback(
          "--no-notes", [&options] { options.notes = false; },
          "Leave out the notes; warnings go to standard error")
      ->group(group);
}

void read_layout_pairs(const LayoutPairs& pairs, const std::set<std::string>& known,
                       ReportOptions& options) {
  for (const std::string& text : pairs.where) {
    const auto [name, list] = name_and_value(text, "--where", "n=250,500", {});
    std::vector<std::string> values = CLI::detail::split(list, ',');
    for (std::string& value : values) CLI::detail::trim(value);
    options.where.emplace_back(name, std::move(values));
  }
  for (const std::string& text : pairs.names) {
    const auto [name, shown] = name_and_value(text, "--name", "MBIAS=Bias", known);
    options.names[name] = shown;
  }
}

std::function<void(const std::string&)> warn_once_each() {
  return [said = std::make_shared<std::set<std::string>>()](const std::string& text) {
    if (said->insert(text).second) std::cerr << text << '\n';
  };
}

void check_study_exhibits(const Study& study) {
  if (!study.source || !(study.source->find("exhibits") || study.source->find("names"))) return;
  const Manifest manifest = plan_study(study).manifest;
  Results planned = manifest.header;
  for (const StoredCell& stored : manifest.cells) planned.cells.emplace_back().cell = stored.cell;
  check_exhibits(*study.source, planned);
}

}  // namespace bundlesim::cli
