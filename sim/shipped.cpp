#include "sim/shipped.hpp"

#include "sim/catalog.hpp"

namespace bundlesim {

std::span<const EmbeddedFile> study_files();

std::span<const EmbeddedFile> shipped_studies() { return study_files(); }

std::vector<std::string> shipped_study_names() {
  std::vector<std::string> names;
  for (const EmbeddedFile& file : shipped_studies()) names.emplace_back(file.name);
  return names;
}

Study load_shipped_study(const std::string& name, const std::string& place,
                         const std::vector<std::string>& plugins) {
  for (const EmbeddedFile& file : shipped_studies()) {
    if (file.name != name) continue;
    const JsonNode root = JsonNode::parse(file.text, "studies/" + name + ".json");
    Study study = read_study(root, make_catalog(plugins), {});
    study.shipped = true;
    return study;
  }
  throw InputError(place, unknown_name("shipped study", name, shipped_study_names()));
}

std::optional<std::map<std::string, Value>> recommended_options(const Estimator& estimator,
                                                                const Layout& layout) {
  // That study spells its options out, so reading it never leads back here.
  static const Study study = load_shipped_study("recommended", "recommended");
  for (const Experiment& experiment : study.experiments) {
    if (experiment.design->layout().panel() != layout.panel()) continue;
    for (const EstimatorEntry& entry : experiment.entries) {
      if (entry.estimator->name() == estimator.name()) return entry.grid.front().values();
    }
  }
  return std::nullopt;
}

}  // namespace bundlesim
