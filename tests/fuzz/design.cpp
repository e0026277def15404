// A design file is either refused with an InputError, or gives usable samples and a definition
// that rebuilds it.
#include <cstdint>
#include <cstdlib>

#include "designs/builtin.hpp"
#include "designs/load.hpp"
#include "model/sample.hpp"
#include "tests/fuzz/json_mutator.hpp"

namespace {

using namespace bundlesim;

const Registry<Design>& builtins() {
  static const Registry<Design> designs = [] {
    Registry<Design> registry("design");
    add_builtin_designs(registry);
    for (const auto& design : registry.entries()) design->layout();  // Keeps its quantile tables.
    return registry;
  }();
  return designs;
}

void require(bool holds) {
  if (!holds) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const Stream stream(1, "fuzz", 3, 1);
  std::shared_ptr<const Design> design;
  Sample sample;
  try {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    design = read_design_file(JsonNode::parse(bytes, "absent/design.json"), builtins());
    sample = design->generate(3, stream);
  } catch (const InputError&) {
    return 0;
  }
  require(sample.common.allFinite());
  for (const Eigen::MatrixXd& x : sample.x) require(x.allFinite());
  require(design->truth().size() >= parameters_of(design->layout()).size());

  const auto rebuilt =
      resolve_design(JsonNode::parse(design->definition(), "definition"), builtins(), "absent");
  require(rebuilt->definition() == design->definition());
  require(rebuilt->generate(3, stream).x == sample.x);
  return 0;
}

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t most, unsigned seed) {
  return bundlesim::fuzz::mutate_json(data, size, most, seed);
}
