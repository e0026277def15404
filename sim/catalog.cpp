#include "sim/catalog.hpp"

#include "designs/builtin.hpp"
#include "plugins/load.hpp"
#if __has_include("estimators/builtin.hpp")
#include "estimators/builtin.hpp"
#endif

namespace bundlesim {

Catalog make_catalog(const std::vector<std::string>& plugins) {
  Catalog catalog;
  add_builtin_designs(catalog.designs);
#if __has_include("estimators/builtin.hpp")
  add_builtin_estimators(catalog.estimators);
#endif
  for (const std::string& plugin : plugins) load_plugin(plugin, catalog);
  return catalog;
}

}  // namespace bundlesim
