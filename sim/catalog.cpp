#include "sim/catalog.hpp"

#include "designs/builtin.hpp"
#include "designs/load.hpp"
#include "estimators/builtin.hpp"
#include "plugins/libraries/load.hpp"
#include "plugins/scripts/load.hpp"
#include "sim/study_sources.hpp"

namespace bundlesim {

Catalog make_catalog(const std::vector<std::string>& plugins) {
  Catalog catalog;
  add_builtin_designs(catalog.designs);
  add_builtin_estimators(catalog.estimators);
  for (const std::string& plugin : plugins) load_plugin(plugin, catalog);
  return catalog;
}

std::shared_ptr<const Design> named_design(const std::string& argument, const Catalog& catalog) {
  if (names_script(argument)) return ScriptLoader(std::filesystem::path()).design(argument);
  if (argument == "-") return read_design_file(piped_json("design"), catalog.designs);
  return find_design(argument, catalog.designs);
}

}  // namespace bundlesim
