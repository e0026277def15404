#include "store/stored_inputs.hpp"

#include <nlohmann/json.hpp>

#include "model/inputs.hpp"
#include "model/json.hpp"

namespace bundlesim {
namespace {

/// The text of every key that names a file.
void add_named_files(const Json& node, std::vector<std::string>& files) {
  for (const auto& item : node.items()) {
    const Json& value = item.value();
    if (value.is_structured()) add_named_files(value, files);
    if (item.key() != "file" && item.key() != "script" && item.key() != "plugins") continue;
    for (const Json& name : value) {
      if (name.is_string()) files.push_back(name);
    }
  }
}

/// Formats 1 and 2 have no list, but their command names the study, and the study other files. The
/// run started in this folder or in the one above the results, as far as can be told.
void note_unlisted_inputs(const Results& header, const std::filesystem::path& results) {
  constexpr std::string_view kStart = "bundlesim run ";
  if (!header.command.starts_with(kStart)) return;
  const std::string rest = header.command.substr(kStart.size());
  const std::filesystem::path study = rest.starts_with('\'')
                                          ? rest.substr(1, rest.find('\'', 1) - 1)
                                          : rest.substr(0, rest.find(' '));
  std::vector<std::string> files{study.filename()};
  add_named_files(Json::parse(header.study, nullptr, false), files);
  for (const std::string& file : files) {
    note_input(study.parent_path() / file);
    note_input(results.parent_path() / ".." / study.parent_path() / file);
  }
}

}  // namespace

std::vector<std::string> inputs_to_store(const std::set<std::string>& files,
                                         const std::filesystem::path& results) {
  std::error_code unknown;
  const std::filesystem::path folder = weakly_canonical(absolute(results).parent_path(), unknown);
  std::vector<std::string> inputs;
  for (const std::filesystem::path file : files) {
    inputs.push_back(file);
    if (!unknown) inputs.push_back(file.lexically_relative(folder));
  }
  return inputs;
}

std::vector<std::string> moved_inputs(const std::vector<std::string>& inputs,
                                      const std::filesystem::path& from,
                                      const std::filesystem::path& to) {
  const InputRecord record;
  for (const std::string& input : inputs) note_input(from.parent_path() / input);
  return inputs_to_store(record.files(), to);
}

void note_stored_inputs(const Results& header, const std::filesystem::path& results) {
  for (const std::string& input : header.inputs) note_input(results.parent_path() / input);
  if (header.inputs.empty()) note_unlisted_inputs(header, results);
}

}  // namespace bundlesim
