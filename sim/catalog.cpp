#include "sim/catalog.hpp"

#include "designs/builtin.hpp"
#include "estimators/builtin.hpp"
#include "plugins/load.hpp"

namespace bundlesim {

Catalog make_catalog(const std::vector<std::string>& plugins) {
  Catalog catalog;
  add_builtin_designs(catalog.designs);
  add_builtin_estimators(catalog.estimators);
  for (const std::string& plugin : plugins) load_plugin(plugin, catalog);
  return catalog;
}

}  // namespace bundlesim
