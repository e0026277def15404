#include "plugins/libraries/load.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#ifdef __ELF__
#include <elf.h>
#endif

#include <cerrno>
#include <cstring>
#include <fstream>

#include "model/files.hpp"
#include "model/inputs.hpp"
#include "model/outside_code.hpp"
#include "plugins/libraries/adapters.hpp"
#include "plugins/libraries/bridge.hpp"

namespace bundlesim {
namespace {

/// The loader maps a library without checking its length, and dies of a bus error on a cut one.
void check_library_file(const std::filesystem::path& path) {
  if (!is_regular_file(status_of(path))) throw InputError("there is no such file");
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(fmt::format("cannot open: {}", std::strerror(errno)));
#ifdef __ELF__
  Elf64_Ehdr header{};
  file.read(reinterpret_cast<char*>(&header), sizeof header);
  if (file.bad()) throw FileError(path, "cannot read the file", errno);
  if (!file || std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 || header.e_type != ET_DYN) {
    throw InputError("this is not a shared library; build one with c++ -std=c++20 -shared -fPIC");
  }
  if (header.e_ident[EI_CLASS] == ELFCLASS64 &&
      header.e_shoff + header.e_shnum * header.e_shentsize > std::filesystem::file_size(path)) {
    throw InputError("the library is cut short; build or copy it again");
  }
#endif
}

const bundlesim_plugin& open_library(const std::filesystem::path& path) {
  check_library_file(path);
  note_input(path);
  // An absolute path, so that the loader never searches for another library of the same name.
  void* library = dlopen(std::filesystem::absolute(path).c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) throw InputError(fmt::format("cannot load: {}", dlerror()));
  const auto entry =
      reinterpret_cast<decltype(&bundlesim_plugin_entry)>(dlsym(library, "bundlesim_plugin_entry"));
  if (entry == nullptr) {
    throw InputError("this library is not a plugin: it does not define bundlesim_plugin_entry");
  }
  const bundlesim_plugin* plugin = entry();
  if (plugin == nullptr) throw InputError("bundlesim_plugin_entry returned NULL");
  if (plugin->version < 1 || plugin->version > BUNDLESIM_PLUGIN_VERSION_2) {
    throw InputError(fmt::format(
        "the plugin was built for version {} of the plugin interface, and this release has "
        "versions up to {}; build it again with this release's plugin.h",
        plugin->version, BUNDLESIM_PLUGIN_VERSION_2));
  }
  return *plugin;
}

template <class T, class Declared, class Added, class Adapt>
void add_entries(std::span<const Declared> entries, const Added* additions, const char* kind,
                 const std::string& path, Registry<T>& registry, Adapt adapt) {
  for (const Declared& declared : entries) {
    const auto present = registry.find(checked_name(declared.name));
    const auto* origin = dynamic_cast<const FromPlugin*>(present.get());
    if (origin != nullptr && origin->declaration() == &declared) continue;
    const std::string place = fmt::format("{} '{}'", kind, declared.name);
    const Added added = additions != nullptr ? additions[&declared - entries.data()] : Added{};
    registry.add(blaming(place, [&] { return adapt(declared, added, path); }));
  }
}

}  // namespace

void load_plugin(const std::filesystem::path& path, Catalog& catalog) {
  blaming(path.string(), [&] {
    const bundlesim_plugin& plugin = open_library(path);
    const auto designs = checked_array(plugin.designs, plugin.design_count, "designs");
    const auto estimators = checked_array(plugin.estimators, plugin.estimator_count, "estimators");
    if (designs.empty() && estimators.empty()) throw InputError("the plugin adds nothing");
    const bundlesim_plugin_2 more = plugin.version == BUNDLESIM_PLUGIN_VERSION_2
                                        ? reinterpret_cast<const bundlesim_plugin_2&>(plugin)
                                        : bundlesim_plugin_2{};
    add_entries(designs, more.designs, "design", path.string(), catalog.designs, adapt_design);
    add_entries(estimators, more.estimators, "estimator", path.string(), catalog.estimators,
                adapt_estimator);
  });
}

}  // namespace bundlesim
