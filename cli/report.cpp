#include "reports/report.hpp"

#include <unistd.h>

#include <CLI/CLI.hpp>
#include <iostream>
#include <set>

#include "cli/catalog.hpp"
#include "cli/commands.hpp"
#include "cli/report_layout.hpp"
#include "model/error.hpp"
#include "reports/output.hpp"
#include "reports/study_exhibits.hpp"
#include "store/results_file.hpp"

namespace bundlesim::cli {
namespace {

struct ReportArguments {
  std::vector<std::string> files;
  std::optional<std::string> format;
  std::optional<std::string> out;
  bool exhibits = false;
  LayoutPairs pairs;
  ReportOptions options;
};

/// Splits values at commas, but keeps whole the names that have one, such as "LAD, order 4".
void split_names(std::vector<std::string>& values, const std::set<std::string>& known) {
  std::vector<std::string> names;
  for (std::string rest : values) {
    for (bool more = true; more;) {
      std::size_t end = rest.size();
      while (end > rest.find(',') && !known.contains(CLI::detail::trim_copy(rest.substr(0, end)))) {
        end = rest.rfind(',', end - 1);
      }
      names.push_back(CLI::detail::trim_copy(rest.substr(0, end)));
      more = end < rest.size();
      rest.erase(0, end + 1);
    }
  }
  values = std::move(names);
}

void make_exhibits(const ReportArguments& arguments, std::span<const Results> runs) {
  std::size_t count = 0;
  if (arguments.out) {
    for (const auto& path : save_exhibits(*arguments.out, runs, arguments.options)) {
      std::cerr << "Wrote " << path.string() << '\n';
      ++count;
    }
  } else {
    if (arguments.options.format != ReportFormat::kText) {
      throw InputError("--exhibits", "name a folder with --out");
    }
    for (const ReportFile& file : exhibit_files(runs, arguments.options)) {
      const std::string name = file.name.substr(0, file.name.rfind('.'));
      std::cout << (count++ > 0 ? "\n" : "")
                << (file.name.ends_with(".txt") ? file.text : name + " is a figure: give --out.\n");
    }
  }
  if (count == 0) throw InputError(arguments.files[0], R"(its study has no "exhibits")");
}

void make_report(ReportArguments& arguments) {
  ReportOptions& options = arguments.options;
  if (arguments.format) {
    options.format = report_format(*arguments.format);
  } else if (arguments.out) {
    options.format =
        arguments.exhibits ? ReportFormat::kLatexTables : report_format_of(*arguments.out);
  }
  options.colour = !arguments.out && stdout_takes_colour();
  options.warn = warn_once_each();
  std::vector<Results> runs;
  std::set<std::string> names;
  for (const std::string& file : arguments.files) {
    for (const CellResults& results : runs.emplace_back(read_results(file)).cells) {
      names.insert({results.cell.design, results.cell.label});
    }
  }
  if (arguments.exhibits) return make_exhibits(arguments, runs);
  read_layout_pairs(arguments.pairs, names, options);
  for (auto* list :
       {&options.statistics, &options.designs, &options.estimators, &options.parameters,
        &options.tables, &options.paired, &options.plots, &options.rows, &options.columns,
        &options.x, &options.lines, &options.nulls, &options.levels, &options.goals}) {
    split_names(*list, names);
  }
  if (!arguments.out) {
    if (options.format == ReportFormat::kPdf && isatty(STDOUT_FILENO) != 0) {
      throw InputError("--format pdf", "name a file or a folder with --out");
    }
    write_report(std::cout, runs, options);
    return;
  }
  for (const auto& path : save_report(*arguments.out, runs, options)) {
    std::cerr << "Wrote " << path.string() << '\n';
  }
}

/// Bound to the optional itself, an empty value would count as absent in newer versions of CLI11.
CLI::Option* add_text(CLI::App& command, const std::string& name, std::optional<std::string>& text,
                      const std::string& help) {
  return command.add_option_function<std::string>(
      name, [&text](const std::string& given) { text = given; }, help);
}

/// Adds --NAME and --no-NAME.
void add_switch(CLI::App& command, const std::string& name, std::optional<bool>& choice,
                const std::string& what) {
  CLI::Option* on = command.add_flag_callback(
      "--" + name, [&] { choice = true; }, "Show " + what);
  command
      .add_flag_callback(
          "--no-" + name, [&] { choice = false; }, "Leave them out")
      ->excludes(on);
}

void add_selection_options(CLI::App& command, ReportOptions& options) {
  const auto add = [&](const char* flag, std::vector<std::string>& list, const std::string& help) {
    add_repeated(command, flag, "A,B", list, help)->group("Content");
  };
  add("--statistics", options.statistics,
      "all, or of MBIAS, RMSE, MED, MAD, MSE, REL_BIAS, MEAN, SD, SE,\n"
      "SE_RATIO, EDGE, TIME, COVERAGE, LENGTH, BE_COVERAGE, MISS_BELOW,\n"
      "MISS_ABOVE, SIZE, POWER, REJECT, REJECT_ADJ and DETECTED");
  add("--null", options.nulls, "Add the rate of rejection of such as beta=1, and power curves");
  add("--level", options.levels, "Add intervals at such as 0.9,0.99, from the standard errors");
  add("--solve", options.goals, "Find the N for such as LENGTH=0.3, RMSE=0.1 or REJECT=0.8");
  add("--designs", options.designs, "Only these designs");
  add("--estimators", options.estimators, "Only these estimators, by name or label");
  add("--parameters", options.parameters, "Only these parameters");
  add("--tables", options.tables, "Only these of the paper's tables, 1A to 4C");
  add("--paired", options.paired, "Add A's figures less B's, on the same samples");
  add("--plots", options.plots,
      "Only the plots whose names start so: agreement, heat, curves,\n"
      "power, bandwidth, rate, nested, distribution, qq, zipper");
}

}  // namespace

void add_report(CLI::App& app) {
  const auto arguments = std::make_shared<ReportArguments>();
  ReportOptions& options = arguments->options;
  CLI::App& command = *app.add_subcommand("report", "Make tables and plots from stored results");
  command
      .add_option("FILE", arguments->files, "Results, finished or not; several stand side by side")
      ->required()
      ->type_name("");
  add_text(command, "--format", arguments->format,
           "text, csv, json, markdown, latex, latex-tables, html, svg, pdf or\n"
           "replications. By default text, or as --out ends")
      ->type_name("NAME");
  add_text(command, "--out", arguments->out,
           "A file; for svg, pdf and latex-tables, a folder will do")
      ->type_name("PATH");
  command.add_option("--digits", options.digits, "Decimals in tables, from 0 to 10; by default 3")
      ->type_name("D");
  add_switch(command, "mcse", options.mcse, "Monte Carlo standard errors in brackets");
  add_switch(command, "compare", options.compare, "the paper's figures beside ours");
  add_selection_options(command, options);
  add_layout_options(command, options, arguments->pairs);
  CLI::Option* exhibits =
      command.add_flag("--exhibits", arguments->exhibits,
                       "Make the study's own tables and figures; --out is a folder");
  std::vector<const CLI::Option*> apart;
  for (const CLI::Option* option : command.get_options()) {
    const std::string name = option->get_name();
    if (option == exhibits || name == "FILE" || name == "--out" || name == "--format") continue;
    apart.push_back(option);
  }
  command.footer(
      "Examples:\n  bundlesim report published.h5 exact.h5 --tables 1A,3B\n"
      "  bundlesim report study.h5 --statistics RMSE,SD --paired mrc,lad\n"
      "  bundlesim report study.h5 --null beta=0 --solve REJECT=0.8\n"
      "  bundlesim report study.h5 --out report.html\n"
      "  bundlesim report study.h5 --rows design,n --columns estimator,statistic\n"
      "  bundlesim report study.h5 --x n --statistics RMSE --out rmse.pdf");
  command.callback([arguments, apart] {
    for (const CLI::Option* option : apart) {
      if (!arguments->exhibits || option->count() == 0) continue;
      throw InputError(option->get_name(), "with --exhibits, the study sets this for each exhibit");
    }
    make_report(*arguments);
  });
}

}  // namespace bundlesim::cli
