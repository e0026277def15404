#include "designs/load.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "designs/builtin.hpp"
#include "designs/data/data_file.hpp"
#include "designs/json_design.hpp"
#include "designs/language/unused.hpp"
#include "model/files.hpp"
#include "model/text.hpp"

namespace bundlesim {
namespace {

namespace fs = std::filesystem;

/// Follows "extends" from file to file.
class BlueprintReader {
 public:
  explicit BlueprintReader(const Registry<Design>& designs) : designs_(designs) {}

  Blueprint object(const JsonNode& node, const fs::path& folder, const std::string& default_name) {
    const std::optional<JsonNode> link = node.find("extends");
    const Blueprint parent = link ? base(*link, folder) : Blueprint();
    Blueprint blueprint = read_blueprint(node, parent, default_name, folder);
    refuse_misspelt_changes(node, parent, blueprint);
    return blueprint;
  }

  Blueprint file(const JsonNode& root) {
    const fs::path path = root.source();
    open_.push_back(path);
    return object(root, path.parent_path(), path.stem().string());
  }

  /// The file whose path the node holds.
  Blueprint linked_file(const JsonNode& link, const fs::path& folder) {
    const fs::path path = folder / link.text();
    if (!is_regular_file(status_of(path))) link.fail("there is no file " + path.string());
    if (std::ranges::any_of(open_, [&](auto& seen) { return same_file(seen, path); })) {
      link.fail(fmt::format("circular definition: {} extends itself", path.string()));
    }
    if (open_.size() >= kMaxExtends) {
      link.fail(fmt::format("more than {} files extend one another", kMaxExtends));
    }
    return file(JsonNode::load(path));
  }

 private:
  Blueprint base(const JsonNode& link, const fs::path& folder) {
    if (lower_case(link.text()).ends_with(".json")) return linked_file(link, folder);
    const auto design = designs_.at(link.text(), link.place());
    const auto* written = dynamic_cast<const JsonDesign*>(design.get());
    if (written == nullptr) link.fail("a plugin's design cannot be extended");
    return written->blueprint();
  }

  const Registry<Design>& designs_;
  std::vector<fs::path> open_;
};

}  // namespace

void add_builtin_designs(Registry<Design>& designs) {
  for (const EmbeddedFile& file : builtin_design_files()) {
    const std::string name(file.name);
    const JsonNode root = JsonNode::parse(file.text, "built-in " + name);
    designs.add(std::make_shared<JsonDesign>(BlueprintReader(designs).object(root, {}, name)));
  }
}

std::shared_ptr<const Design> resolve_design(const JsonNode& node, const Registry<Design>& designs,
                                             const fs::path& folder) {
  if (node.is_object()) return checked_design(BlueprintReader(designs).object(node, folder, ""));
  if (!node.is_text()) node.fail("expected a design's name, the path of a .json file or an object");
  if (!lower_case(node.text()).ends_with(".json")) return designs.at(node.text(), node.place());
  return checked_design(BlueprintReader(designs).linked_file(node, folder));
}

std::string located_definition(const Design& design) {
  const auto* written = dynamic_cast<const JsonDesign*>(&design);
  return written != nullptr ? canonical_text(written->blueprint(), true) : design.definition();
}

std::shared_ptr<const Design> restore_design(const JsonNode& definition,
                                             const Registry<Design>& designs,
                                             const std::vector<fs::path>& folders) {
  const std::optional<JsonNode> data = definition.find("data");
  if (!data) return resolve_design(definition, designs, {});
  const std::string name = data->at("file").text();
  std::vector<std::string> tried;
  std::string changed;
  for (const fs::path& folder : folders) {
    const std::string path = (absolute(folder / name)).lexically_normal().string();
    if (std::ranges::count(tried, path) > 0) continue;
    tried.push_back(path);
    if (!exists(status_of(path))) continue;
    if (data_file_hash(path) == data->at("hash").text()) {
      return resolve_design(definition, designs, folder);
    }
    if (changed.empty()) changed = path;
  }
  throw InputError(
      definition.source(),
      changed.empty()
          ? fmt::format("the data file {} is missing; put it back as {}", name,
                        fmt::join(tried, " or "))
          : fmt::format("the data file {} has changed since these results were made; put the "
                        "original back, or beside the results",
                        changed));
}

std::shared_ptr<const Design> read_design_file(const JsonNode& root,
                                               const Registry<Design>& designs) {
  return checked_design(BlueprintReader(designs).file(root));
}

std::shared_ptr<const Design> find_design(const std::string& argument,
                                          const Registry<Design>& designs) {
  if (auto design = designs.find(argument)) return design;
  if (!lower_case(argument).ends_with(".json") && !exists(status_of(argument))) {
    throw InputError(unknown_name("design", argument, designs.names()));
  }
  return read_design_file(JsonNode::load(argument), designs);
}

}  // namespace bundlesim
