#include "cli/estimate_mapping.hpp"

#include <CLI/CLI.hpp>

#include "model/error.hpp"

namespace bundlesim::cli {
namespace {

std::pair<std::string, std::string> split_assignment(const std::string& text, std::size_t equals,
                                                     const std::string& flag, const char* form) {
  if (equals == std::string::npos)
    throw InputError(flag + " " + text, std::string("write ") + form);
  return {std::string(trimmed(text.substr(0, equals))),
          std::string(trimmed(text.substr(equals + 1)))};
}

std::vector<MappedIndex> mapped_indices(const std::vector<std::string>& texts,
                                        const std::string& flag) {
  std::vector<MappedIndex> indices;
  for (const std::string& text : texts) {
    if (flag == "--good" && text.find('=') == std::string::npos) {
      indices.push_back({text, {}});
      continue;
    }
    const auto [name, list] =
        split_assignment(text, text.find('='), flag, "NAME=COLUMN,COLUMN,...");
    indices.push_back({name, split_list(list)});
  }
  return indices;
}

/// From VALUES, or COLUMNS=VALUES.
std::vector<ColumnCodes> flagged_codes(const std::vector<std::string>& texts, const char* flag) {
  std::vector<ColumnCodes> codes;
  for (const std::string& text : texts) {
    const std::size_t equals = text.find('=');
    const bool general = equals == std::string::npos;
    const auto values = split_list(general ? text : text.substr(equals + 1));
    const auto columns = general ? std::vector{std::string()} : split_list(text.substr(0, equals));
    if (values.empty() || columns.empty()) {
      throw InputError(flag + (" " + text), "write VALUES or COLUMNS=VALUES, as in income=-9,9999");
    }
    for (const std::string& column : columns) codes.push_back({column, values});
  }
  return codes;
}

std::vector<std::string> split_lists(const std::vector<std::string>& texts) {
  std::vector<std::string> items;
  for (const std::string& text : texts) {
    for (std::string& item : split_list(text)) items.push_back(std::move(item));
  }
  return items;
}

}  // namespace

void add_mapping_options(CLI::App& command, MappingFlags& flags) {
  const char* group = "Columns";
  const auto add = [&](const char* name, auto& value, const char* form, const char* help) {
    return command.add_option(name, value, help)
        ->type_name(form)
        ->allow_extra_args(false)
        ->group(group);
  };
  Mapping& plain = flags.plain;
  add("--map", flags.file, "FILE", "A JSON file with what the flags below say");
  add("--good", flags.goods, "NAME=COLUMNS",
      "A good's covariates, the normalised one first; once for each good");
  add("--bundle", flags.bundles, "A+B=COLUMNS", "A bundle's covariates, likewise");
  add("--common", plain.common, "COLUMNS",
      "Regressors that enter every good; any may be a term, as log(income)");
  add("--choice", plain.choice, "COLUMNS",
      "One for each good (0/1, yes/no, a quantity), or one categorical");
  add("--category", flags.categories, "VALUE=A+B", "The goods that a categorical value stands for");
  add("--person", plain.person, "COLUMN", "Who a row is about");
  add("--period", plain.period, "COLUMN", "A row's period, which makes the data a panel");
  command.add_flag("--repeated", plain.repeated, "A panel whose periods are the order in the file")
      ->group(group);
  add("--long", plain.long_by, "COLUMN", "The file has a row for each good, which this names");
  add("--cluster", plain.cluster, "COLUMN", "Groups of people whose errors may be dependent");
  add("--weight", plain.weight, "COLUMN", "Each person's sampling weight");
  add("--slopes", flags.slopes, "shared|separate",
      "Whether the goods share their coefficients, as by default");
  add("--sign", flags.sign, "1|-1", "The goods' normalised coefficient; by default the better fit");
  add("--bundle-sign", flags.bundle_signs, "1|-1", "That of all bundles, or of each")
      ->delimiter(',');

  group = "Values";
  add("--missing", flags.missing, "[COLUMNS=]VALUES",
      "Codes for no answer, as in 99 or age=-9..-1");
  add("--valid", flags.valid, "[COLUMNS=]VALUES",
      "Values that are data, though they look like codes");
  add("--chosen", flags.chosen, "[COLUMNS=]VALUES",
      "What means chosen; by default yes or positive");
  add("--categorical", plain.categorical, "COLUMNS",
      "Make indicators; by default of text and of labelled codes");
  add("--base", flags.bases, "COLUMN=LEVEL",
      "The level without an indicator; by default the first");
  add("--numeric", plain.numeric, "COLUMNS", "Take labelled codes as numbers");
  add("--discrete", plain.discrete, "COLUMNS",
      "Match exactly; by default those of up to 10 values");
  add("--continuous", plain.continuous, "COLUMNS", "Match by a kernel");
  add("--decimal", flags.decimal, "point|comma",
      "The decimal mark, if the file leaves it in doubt");
  add("--sheet", plain.sheet, "NAME|NUMBER", "Of an Excel workbook; by default the first");
}

Mapping mapping_of(const MappingFlags& flags) {
  Mapping mapping = flags.file.empty() ? Mapping() : read_mapping(JsonNode::load(flags.file));
  const auto replace = [](auto& field, const auto& given) {
    if (!given.empty()) field = given;
  };
  replace(mapping.goods, mapped_indices(flags.goods, "--good"));
  replace(mapping.bundles, mapped_indices(flags.bundles, "--bundle"));
  for (const auto list : {&Mapping::common, &Mapping::choice, &Mapping::discrete,
                          &Mapping::continuous, &Mapping::categorical, &Mapping::numeric}) {
    replace(mapping.*list, split_lists(flags.plain.*list));
  }
  for (const auto name : {&Mapping::person, &Mapping::period, &Mapping::cluster, &Mapping::weight,
                          &Mapping::long_by, &Mapping::sheet}) {
    replace(mapping.*name, flags.plain.*name);
  }
  mapping.repeated = mapping.repeated || flags.plain.repeated;
  replace(mapping.missing, flagged_codes(flags.missing, "--missing"));
  replace(mapping.valid, flagged_codes(flags.valid, "--valid"));
  replace(mapping.chosen, flagged_codes(flags.chosen, "--chosen"));
  if (!flags.bases.empty()) mapping.bases.clear();
  for (const std::string& text : flags.bases) {
    mapping.bases.push_back(split_assignment(text, text.find('='), "--base", "COLUMN=LEVEL"));
  }
  if (!flags.categories.empty()) mapping.categories.clear();
  for (const std::string& text : flags.categories) {
    mapping.categories.push_back(split_assignment(text, text.rfind('='), "--category",
                                                  "VALUE=GOODS, as in 3=beach+camping"));
  }
  if (!flags.slopes.empty()) mapping.separate_slopes = parse_slopes(flags.slopes, "--slopes");
  if (!flags.sign.empty()) mapping.sign = parse_sign(flags.sign, "--sign");
  if (!flags.bundle_signs.empty()) mapping.bundle_signs.clear();
  for (const std::string& sign : flags.bundle_signs) {
    mapping.bundle_signs.push_back(parse_sign(sign, "--bundle-sign"));
  }
  if (!flags.decimal.empty()) mapping.decimal = parse_decimal_mark(flags.decimal, "--decimal");
  return mapping;
}

Dataset dataset_of(const std::string& path, const MappingFlags& flags) {
  const Mapping mapping = mapping_of(flags);
  return make_dataset(read_table(path, mapping.sheet), mapping);
}

}  // namespace bundlesim::cli
