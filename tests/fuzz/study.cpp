// A study file is either refused with an InputError, or can be planned. No plugin is loaded.
#include "sim/study.hpp"

#include <cstdint>
#include <cstdlib>

#include "sim/catalog.hpp"
#include "sim/memory.hpp"
#include "tests/fuzz/json_mutator.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace bundlesim;
  static const Catalog catalog = make_catalog();
  try {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    const Study study = read_study(JsonNode::parse(bytes, "study.json"), catalog, "absent");
    if (study.cells() == 0 || study.cells() > kMaxCells) std::abort();
    for (const Experiment& experiment : study.experiments) {
      for (const EstimatorEntry& entry : experiment.entries) {
        for (const Options& point : entry.grid) {
          if (entry.estimator->quantities(experiment.design->layout(), point).empty()) std::abort();
        }
      }
    }
    concurrency_within(study, 4, std::size_t{1} << 32);
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t most, unsigned seed) {
  return bundlesim::fuzz::mutate_json(data, size, most, seed);
}
