#include "reports/layout/request.hpp"

#include <fmt/format.h>

#include <cctype>
#include <set>

#include "model/error.hpp"
#include "numerics/parse.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

constexpr double kLeastWidth = 5;
constexpr double kGreatestWidth = 100;

template <class Visit>
void for_each_cell(std::span<const Results* const> runs, const Visit& visit) {
  for (const Results* run : runs) {
    for (const CellResults& results : run->cells) visit(results.cell);
  }
}

/// The factors that some cell has.
class Vocabulary {
 public:
  explicit Vocabulary(std::vector<const Results*> runs) : runs_(std::move(runs)) {
    for_each_cell(runs_, [&](const Cell& cell) {
      for (const auto& one : cell.constants) add_once(ids_, {FactorKind::kConstant, one.first});
      for (const auto& one : cell.options) add_once(ids_, {FactorKind::kOption, one.first});
    });
  }

  FactorName factor(const std::string& name, const std::string& flag) const {
    std::vector<FactorName> found;
    std::vector<std::string> known;
    for (const FactorName& id : ids_) {
      if (long_name(id) == name) return id;
      if (id.name == name) found.push_back(id);
      add_once(known, id.name);
    }
    if (found.size() > 1) {
      throw InputError(flag, fmt::format("'{0}' is both a constant and an option; write "
                                         "constant.{0} or option.{0}",
                                         name));
    }
    if (found.empty() && name == "N") return factor("n", flag);
    if (found.empty()) throw InputError(flag, unknown_name("factor", name, known));
    return found[0];
  }

  std::vector<Value> values(const FactorName& id) const {
    std::vector<Value> all;
    for_each_cell(runs_, [&](const Cell& cell) {
      if (const auto value = setting_of(cell, id)) add_once(all, *value);
    });
    return all;
  }

  /// All that can be given another name.
  std::vector<std::string> words() const {
    std::set<std::string> all;
    for (const FactorName& id : ids_) all.insert(id.name);
    for (const Statistic& statistic : all_statistics()) all.emplace(statistic.name);
    for_each_cell(runs_, [&](const Cell& cell) {
      all.insert({cell.design, cell.label, std::to_string(cell.n)});
      for (const Quantity& quantity : cell.quantities) all.insert(quantity.name);
      for (const auto& one : cell.constants) all.insert(to_text(one.second));
      for (const auto& one : cell.options) all.insert(to_text(one.second));
    });
    for (const Results* run : runs_) all.insert({run->protocol, run->title});
    all.erase("");
    return {all.begin(), all.end()};
  }

 private:
  std::vector<const Results*> runs_;
  std::vector<FactorName> ids_ = fixed_factors();
};

Vocabulary vocabulary_of(const Summary& summary) {
  std::vector<const Results*> runs;
  runs.reserve(summary.runs.size());
  for (const Run& run : summary.runs) runs.push_back(run.results);
  return Vocabulary(std::move(runs));
}

void check_combination(const ReportOptions& options) {
  const bool table = asks_for_table(options);
  const bool own = table || asks_for_figure(options);
  const auto needs = [](bool given, const char* flag, bool met, const char* what) {
    if (given && !met) throw InputError(flag, fmt::format("it needs {}", what));
  };
  if (table + asks_for_figure(options) + !options.plots.empty() > 1) {
    throw InputError("ask for one of a table (--rows, --columns), a figure (--x) and --plots");
  }
  needs(!options.lines.empty(), "--lines", asks_for_figure(options), "--x");
  needs(options.mark_best, "--mark-best", table, "--rows or --columns");
  needs(!options.names.empty(), "--name", own, "--rows, --columns or --x");
  const char* any = "--rows, --columns, --x or --plots";
  needs(!options.caption.empty(), "--caption", own || !options.plots.empty(), any);
  needs(!options.label.empty(), "--label", own || !options.plots.empty(), any);
  needs(!options.notes, "--no-notes", own || !options.plots.empty(), any);
  if (own && options.compare == true) {
    throw InputError("--compare", "the paper's figures stand only in the paper's layout");
  }
  const auto fits_label = [](unsigned char c) {
    return (c < 0x80 && std::isalnum(c) != 0) ||
           std::string_view(":._-").find(c) != std::string::npos;
  };
  if (!std::ranges::all_of(options.label, fits_label)) {
    throw InputError("--label", "a LaTeX label has only letters, digits and : . _ -");
  }
  if (options.width && !(*options.width >= kLeastWidth && *options.width <= kGreatestWidth)) {
    throw InputError("--width", fmt::format("{} is not from {} to {} centimetres", *options.width,
                                            kLeastWidth, kGreatestWidth));
  }
}

void check_where(const Vocabulary& vocabulary, ReportOptions& options) {
  std::vector<FactorName> seen;
  for (auto& [name, asked] : options.where) {
    using enum FactorKind;
    const FactorName id = vocabulary.factor(name, "--where");
    if (id.kind != kSize && id.kind != kConstant && id.kind != kOption) {
      throw InputError("--where",
                       "it takes n, a constant or an option; for the rest use --designs, "
                       "--estimators, --parameters or --statistics");
    }
    if (has(seen, id)) throw InputError("--where", fmt::format("'{}' is named twice", name));
    seen.push_back(id);
    const std::vector<Value> values = vocabulary.values(id);
    for (const std::string& text : asked) {
      if (std::ranges::any_of(values, [&](const Value& v) { return spells(text, v); })) continue;
      std::vector<std::string> known(values.size());
      std::ranges::transform(values, known.begin(), to_text);
      throw InputError("--where",
                       fmt::format("{} is never '{}', only {}", name, text, joined(known, ", ")));
    }
    name = long_name(id);
  }
}

/// Those at other levels, such as COVERAGE_90, are in no list.
bool is_statistic(const std::string& name) {
  try {
    return statistic_named(name).name == name;
  } catch (const InputError&) {
    return false;
  }
}

void check_names(const Vocabulary& vocabulary, ReportOptions& options) {
  if (options.names.empty()) return;
  std::vector<std::string> known = vocabulary.words();
  known.push_back(joined(options.paired, " minus "));
  std::map<std::string, std::string> names;
  for (const auto& [name, shown] : options.names) {
    const std::string key = has(known, name) ? name : name == "N" ? "n" : upper_case(name);
    if (!has(known, key) && !is_statistic(key)) {
      const std::string close = nearest(name, known);
      throw InputError("--name",
                       fmt::format("no factor, level or statistic is called '{}'{}", name,
                                   close.empty() ? "" : "; did you mean '" + close + "'?"));
    }
    if (shown.empty()) throw InputError("--name", fmt::format("'{}' gets an empty name", name));
    names[key] = shown;
  }
  options.names = std::move(names);
}

}  // namespace

ReportOptions checked_layout(std::span<const Results> runs, ReportOptions options) {
  check_combination(options);
  if (asks_for_table(options) || asks_for_figure(options)) options.compare = false;
  std::vector<const Results*> all;
  for (const Results& run : runs) all.push_back(&run);
  const Vocabulary vocabulary(std::move(all));
  std::vector<FactorName> used;
  for (const auto& [flag, names] : {std::pair("--rows", &options.rows),
                                    {"--columns", &options.columns},
                                    {"--x", &options.x},
                                    {"--lines", &options.lines}}) {
    for (std::string& name : *names) {
      const FactorName id = vocabulary.factor(name, flag);
      if (has(used, id)) throw InputError(flag, fmt::format("'{}' is named twice", name));
      used.push_back(id);
      name = long_name(id);
    }
  }
  check_where(vocabulary, options);
  check_names(vocabulary, options);
  return options;
}

bool spells(const std::string& text, const Value& value) {
  const std::optional<double> number = parse_double(text);
  return text == to_text(value) || (number && value == Value(*number));
}

void keep_where(Summary& summary) {
  if (summary.options.where.empty()) return;
  const Vocabulary vocabulary = vocabulary_of(summary);
  for (const auto& condition : summary.options.where) {
    const Factor factor = factor_of(summary, {}, vocabulary.factor(condition.first, "--where"));
    for (std::vector<Series>* list : {&summary.series, &summary.differences}) {
      for (Series& series : *list) {
        std::erase_if(series.points, [&](const Point& point) {
          const std::optional<Value> value = factor.value({&series, &point});
          return value && std::ranges::none_of(condition.second, [&](const std::string& text) {
                   return spells(text, *value);
                 });
        });
      }
      std::erase_if(*list, [](const Series& series) { return series.points.empty(); });
    }
  }
  if (data_of(summary).empty()) throw InputError("--where", "no selected figure meets all of it");
}

std::vector<Factor> factors_named(const Summary& summary, const Data& data,
                                  const std::vector<std::string>& names, const std::string& flag) {
  const Vocabulary vocabulary = vocabulary_of(summary);
  std::vector<Factor> factors;
  for (const std::string& name : names) {
    const Factor& factor =
        factors.emplace_back(factor_of(summary, data, vocabulary.factor(name, flag)));
    if (!factor.levels.empty()) continue;
    throw InputError(flag, fmt::format("no selected figure has a value of '{}'", factor.id.name));
  }
  return factors;
}

}  // namespace bundlesim::reports
