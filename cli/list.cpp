#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <iostream>

#include "cli/catalog.hpp"
#include "cli/columns.hpp"
#include "cli/commands.hpp"
#include "cli/estimator_schema.hpp"
#include "designs/builtin.hpp"
#include "sim/shipped.hpp"

namespace bundlesim::cli {
namespace {

struct ListArguments {
  std::vector<std::string> words;
  bool schema = false;
  std::vector<std::string> plugins;
};

struct Listed {
  /// "designs", "estimators" or "studies".
  std::string kind;
  std::string name;
  std::string description;
  /// What `list NAME` prints.
  std::string detail;
};

Listed listed_design(const Design& design) {
  Listed listed{"designs", design.name(), design.description(), ""};
  std::string settings;
  for (const auto& [name, value] : design.constants()) {
    settings += fmt::format("{}{} = {}", settings.empty() ? "" : ", ", name, value);
  }
  if (!settings.empty()) listed.description += fmt::format(" ({})", settings);
  listed.detail = fmt::format("{}: {}\n", listed.name, listed.description);
  for (const EmbeddedFile& file : builtin_design_files()) {
    if (file.name == listed.name) listed.detail = file.text;
  }
  return listed;
}

Listed listed_estimator(const Estimator& estimator) {
  TextRows rows = {{"option", "default", ""}};
  for (const OptionSpec& spec : estimator.options()) {
    const std::string help = spec.help.substr(0, spec.help.find_last_not_of('.') + 1);
    rows.push_back({spec.name, to_text(spec.fallback), fmt::format("{} [{}]", help, spec.rule())});
  }
  return {"estimators", estimator.name(), estimator.description(),
          fmt::format("{}: {}\n{}", estimator.name(), estimator.description(),
                      rows.size() > 1 ? in_columns(rows, "<<<") : "")};
}

std::vector<Listed> everything_listed(const Catalog& catalog) {
  std::vector<Listed> all;
  for (const auto& design : catalog.designs.entries()) all.push_back(listed_design(*design));
  for (const auto& entry : catalog.estimators.entries()) all.push_back(listed_estimator(*entry));
  for (const EmbeddedFile& file : shipped_studies()) {
    const std::string name(file.name);
    const auto title = JsonNode::parse(file.text, name).find("title");
    all.push_back({"studies", name, title ? title->text() : "", std::string(file.text)});
  }
  return all;
}

void print_kind(const std::vector<Listed>& all, const std::string& kind) {
  TextRows rows;
  std::string details;
  for (const Listed& listed : all) {
    if (listed.kind != kind) continue;
    rows.push_back({listed.name, listed.description});
    details += "\n" + listed.detail;
  }
  std::cout << static_cast<char>(std::toupper(kind[0])) << kind.substr(1) << '\n'
            << in_columns(rows, "<<") << (kind == "estimators" ? details : "");
}

/// Of any kind if `kind` is "". A mistyped name is compared with `known` too.
void print_named(const std::vector<Listed>& all, const std::string& kind, const std::string& name,
                 std::vector<std::string> known) {
  bool printed = false;
  for (const Listed& listed : all) {
    if (!kind.empty() && listed.kind != kind) continue;
    known.push_back(listed.name);
    if (listed.name != name) continue;
    if (printed) {
      std::cerr << fmt::format("See also: bundlesim list {} {}\n", listed.kind, name);
    } else {
      std::cout << listed.detail;
    }
    printed = true;
  }
  if (!printed) throw InputError(unknown_name("name", name, known));
}

void print_list(const ListArguments& arguments) {
  const Catalog catalog = make_catalog(arguments.plugins);
  if (arguments.schema) {
    std::cout << estimator_schema(catalog.estimators);
    return;
  }
  const std::vector<std::string> kinds = {"designs", "estimators", "studies"};
  const std::vector<std::string>& words = arguments.words;
  const std::vector<Listed> all = everything_listed(catalog);
  if (words.empty()) {
    for (const std::string& kind : kinds) {
      if (kind != kinds.front()) std::cout << '\n';
      print_kind(all, kind);
    }
  } else if (std::ranges::count(kinds, words[0]) == 0) {
    if (words.size() > 1) throw InputError(unknown_name("kind", words[0], kinds));
    print_named(all, "", words[0], kinds);
  } else if (words.size() == 1) {
    print_kind(all, words[0]);
  } else {
    print_named(all, words[0], words[1], {});
  }
}

}  // namespace

void add_list(CLI::App& app) {
  const auto arguments = std::make_shared<ListArguments>();
  CLI::App& command =
      *app.add_subcommand("list", "Show the designs, the estimators' options and the studies");
  CLI::Option* words =
      command
          .add_option("WHAT", arguments->words,
                      "A kind (designs, estimators or studies), a name, or a kind and a name")
          ->expected(1, 2);
  command.add_flag("--schema", arguments->schema, "Print the estimators' options as a JSON Schema")
      ->excludes(words);
  add_plugin_option(command, arguments->plugins);
  command.footer(
      "A design or a study is printed as its JSON file, to start your own from.\n\n"
      "Examples:\n  bundlesim list mrc\n  bundlesim list design1 > mine.json");
  command.callback([arguments] { print_list(*arguments); });
}

}  // namespace bundlesim::cli
