#include "sim/packed_study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <nlohmann/json.hpp>

#include "model/error.hpp"
#include "model/json.hpp"
#include "model/text.hpp"
#include "plugins/scripts/load.hpp"
#include "readers/table.hpp"
#include "sim/plan.hpp"

// Designs, their data and plugins go into folders of their kind, and the study is pointed there.
// Scripts cannot be edited, since their text identifies their fits. So they and the files that they
// open keep their places relative to one another, and to the study's folder.
namespace bundlesim {
namespace {

using Path = std::filesystem::path;

Path common_folder(const Path& a, const Path& b) {
  Path common;
  for (auto i = a.begin(), j = b.begin(); i != a.end() && j != b.end() && *i == *j; ++i, ++j) {
    common /= *i;
  }
  return common;
}

class Packer {
 public:
  explicit Packer(std::set<Path> inputs) : inputs_(std::move(inputs)), loose_(inputs_) {}

  PackedStudy pack(Json study) {
    drop_studies_and_designs();
    std::vector<Json*> scripts;
    for (Json& experiment : study["experiments"]) {
      if (Json& design = experiment["design"]; design.contains("data")) {
        design["data"]["file"] = copy_into("data", located(design["data"]["file"]));
        packed_.data.insert(design["data"]["file"].get<std::string>());
      }
      find_scripts(experiment, scripts);
    }
    for (Json& plugin : study["plugins"]) located(plugin);
    study["plugins"] = Json::array();
    for (const Path& input : inputs_) {
      if (is_plugin(input)) study["plugins"].push_back(copy_into("plugins", input));
    }
    if (study["plugins"].empty()) study.erase("plugins");
    study.erase("folder");
    place_scripts(scripts);
    packed_.resolved = study.dump();
    for (Json& experiment : study["experiments"]) {
      Json& design = experiment["design"];
      if (is_written_design(design.dump())) design = design_file(design);
    }
    packed_.texts["study.json"] = study.dump(2) + "\n";
    return packed_;
  }

 private:
  static bool is_plugin(const Path& path) {
    return path.extension() == ".so" || path.extension() == ".dylib";
  }

  /// The resolved study holds what these said.
  void drop_studies_and_designs() {
    std::erase_if(loose_, [&](const Path& path) {
      if (lower_case(path.extension()) != ".json") return false;
      const Json root = Json::parse(decode_text(read_bytes(path, kMaxDataBytes), path.string()),
                                    nullptr, false, true);
      if (root.contains("experiments")) homes_.insert(path.parent_path());
      return root.contains("experiments") || root.contains("variables") || root.contains("extends");
    });
  }

  static void find_scripts(Json& node, std::vector<Json*>& scripts) {
    for (const auto& item : node.items()) {
      Json& value = item.value();
      if (value.is_structured()) {
        find_scripts(value, scripts);
      } else if ((item.key() == "script" || item.key() == "rule") && value.is_string() &&
                 names_script(value)) {
        scripts.push_back(&value);
      }
    }
  }

  /// The input that the study names: from a study's folder, or else by the longest end of its path.
  Path located(const Json& name) const {
    const Path named = Path(name.get<std::string>()).lexically_normal();
    for (const Path& home : homes_) {
      if (Path whole = (home / named).lexically_normal(); inputs_.contains(whole)) return whole;
    }
    for (std::string end = "/" + named.relative_path().string();;) {
      std::vector<Path> found;
      for (const Path& input : inputs_) {
        if (input.string().ends_with(end)) found.push_back(input);
      }
      if (found.size() == 1) return found.front();
      const std::size_t next = end.find('/', 1);
      if (!found.empty() || next == std::string::npos) break;
      end.erase(0, next);
    }
    throw InputError(
        fmt::format("cannot find {}, which the study names; give the study's file "
                    "with --study",
                    named.string()));
  }

  /// Under a name that no other file has.
  std::string copy_into(const std::string& folder, const Path& file) {
    loose_.erase(file);
    for (int n = 1;; ++n) {
      std::string place = fmt::format("{}/{}{}", folder, n == 1 ? "" : fmt::format("{}/", n),
                                      file.filename().string());
      if (packed_.copies.emplace(place, file).first->second == file) return place;
    }
  }

  std::string design_file(Json design) {
    if (design.contains("data")) {
      design["data"]["file"] = "../" + design["data"]["file"].get<std::string>();
    }
    std::string name = design["name"];
    std::ranges::replace_if(
        name, [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
    const std::string text = design.dump(2) + "\n";
    for (;; name += '_') {
      std::string place = "designs/" + name + ".json";
      if (packed_.texts.emplace(place, text).first->second == text) return place;
    }
  }

  void place_scripts(const std::vector<Json*>& scripts) {
    if (scripts.empty()) return;
    for (const Json* script : scripts) loose_.insert(located(*script));
    Path root = loose_.begin()->parent_path();
    for (const Path& file : loose_) root = common_folder(root, file.parent_path());
    for (const Path& home : homes_) {
      if (common_folder(home, root) == home) root = home;
    }
    for (Json* script : scripts) *script = located(*script).lexically_relative(root).string();
    for (const Path& file : loose_) {
      const std::string place = file.lexically_relative(root).string();
      if (packed_.copies.emplace(place, file).first->second != file) {
        throw InputError(file.string(), "two of the study's files would both be " + place);
      }
      if (!names_script(place)) {
        packed_.data.insert(place);
      } else if (names_whole_path(read_bytes(file, kMaxDataBytes))) {
        packed_.warnings.push_back(place +
                                   " opens a file by its whole path, so it will not use the copy");
      }
    }
  }

  bool names_whole_path(const std::string& script) const {
    return std::ranges::any_of(loose_, [&](const Path& file) {
      return file.parent_path().has_relative_path() &&
             script.find(file.parent_path().string()) != std::string::npos;
    });
  }

  const std::set<Path> inputs_;
  /// The inputs that have no place yet.
  std::set<Path> loose_;
  /// The folders of the studies' files.
  std::set<Path> homes_;
  PackedStudy packed_;
};

}  // namespace

PackedStudy pack_study(const std::string& resolved, std::set<std::filesystem::path> inputs) {
  Json study = Json::parse(resolved, nullptr, false);
  if (!study.contains("experiments")) throw InputError("the file's study is damaged");
  return Packer(std::move(inputs)).pack(std::move(study));
}

}  // namespace bundlesim
