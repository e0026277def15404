#include "cli/estimate_mapping.hpp"

#include <CLI/CLI.hpp>
#include <sstream>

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
    indices.push_back({name, {}});
    std::istringstream columns(list);
    for (std::string column; std::getline(columns, column, ',');) {
      indices.back().columns.emplace_back(trimmed(column));
    }
  }
  return indices;
}

}  // namespace

void add_mapping_options(CLI::App& command, MappingFlags& flags) {
  const auto add = [&](const char* name, auto& value, const char* form, const char* help) {
    return command.add_option(name, value, help)
        ->type_name(form)
        ->allow_extra_args(false)
        ->group("Columns");
  };
  Mapping& plain = flags.plain;
  add("--map", flags.file, "FILE", "A JSON file with what the flags below say");
  add("--good", flags.goods, "NAME=COLUMNS",
      "A good's covariates, the normalised one first; once for each good");
  add("--bundle", flags.bundles, "A+B=COLUMNS", "A bundle's covariates, likewise");
  add("--common", plain.common, "COLUMNS", "Regressors that enter every good")->delimiter(',');
  add("--choice", plain.choice, "COLUMNS",
      "One for each good (0/1, yes/no, a quantity), or one categorical")
      ->delimiter(',');
  add("--category", flags.categories, "VALUE=A+B", "The goods that a categorical value stands for");
  add("--person", plain.person, "COLUMN", "Who a row is about");
  add("--period", plain.period, "COLUMN", "A row's period, which makes the data a panel");
  add("--cluster", plain.cluster, "COLUMN", "Groups of people whose errors may be dependent");
  add("--weight", plain.weight, "COLUMN", "Each person's sampling weight");
  add("--sign", flags.sign, "1|-1", "The goods' normalised coefficient; by default the better fit");
  add("--bundle-sign", flags.bundle_signs, "1|-1", "That of all bundles, or of each")
      ->delimiter(',');
  add("--discrete", plain.discrete, "COLUMNS", "Match exactly; by default those of up to 10 values")
      ->delimiter(',');
  add("--continuous", plain.continuous, "COLUMNS", "Match by a kernel")->delimiter(',');
  add("--decimal", flags.decimal, "point|comma",
      "The decimal mark, if the file leaves it in doubt");
}

Mapping mapping_of(const MappingFlags& flags) {
  Mapping mapping = flags.file.empty() ? Mapping() : read_mapping(JsonNode::load(flags.file));
  const auto replace = [](auto& field, const auto& given) {
    if (!given.empty()) field = given;
  };
  replace(mapping.goods, mapped_indices(flags.goods, "--good"));
  replace(mapping.bundles, mapped_indices(flags.bundles, "--bundle"));
  for (const auto list :
       {&Mapping::common, &Mapping::choice, &Mapping::discrete, &Mapping::continuous}) {
    replace(mapping.*list, flags.plain.*list);
  }
  for (const auto name :
       {&Mapping::person, &Mapping::period, &Mapping::cluster, &Mapping::weight}) {
    replace(mapping.*name, flags.plain.*name);
  }
  if (!flags.categories.empty()) mapping.categories.clear();
  for (const std::string& text : flags.categories) {
    mapping.categories.push_back(split_assignment(text, text.rfind('='), "--category",
                                                  "VALUE=GOODS, as in 3=beach+camping"));
  }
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
  return make_dataset(read_table(path), mapping);
}

}  // namespace bundlesim::cli
