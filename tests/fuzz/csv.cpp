// Any bytes give a finite, standardised sample, or an InputError.

#include <cstdint>
#include <cstdlib>
#include <string>

#include "applied/dataset.hpp"
#include "applied/fitting/blocks.hpp"
#include "applied/fitting/scaling.hpp"
#include "model/error.hpp"
#include "readers/numbers.hpp"
#include "readers/packages.hpp"

namespace {

/// The names of a file's columns choose the features that it tries.
bundlesim::Mapping mapping_for(const bundlesim::DataTable& table) {
  const auto has = [&](const char* name) { return table.find(name) != nullptr; };
  bundlesim::Mapping mapping;
  if (has("pick")) mapping.choice = {"pick"};
  if (has("town")) mapping.cluster = "town";
  if (has("wt")) mapping.weight = "wt";
  if (has("kind")) {
    mapping.common = {"kind", "log(age)*kind"};
    mapping.missing = {{"age", {"97..", "-1"}}};
  }
  if (has("good")) {
    mapping.goods = {{"a", {"p"}}, {"b", {"p"}}};
    mapping.long_by = "good";
    mapping.person = "id";
    mapping.repeated = has("again");
  }
  return mapping;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace bundlesim;
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  if (package_format(bytes)) return 0;  // ReadStat parses these, and is not instrumented.
  try {
    const DataTable table = parse_table(bytes, "fuzz.csv");
    if (table.find("x1_1") == nullptr && table.find("good") == nullptr) {
      for (const DataColumn& column : table.columns) read_numbers(table, column);
    }
    Sample sample = make_dataset(table, mapping_for(table)).sample;
    standardise(sample);
    for (int block = 0; block < block_count(sample.layout); ++block) {
      if (!block_values(sample, block).allFinite()) std::abort();
    }
  } catch (const InputError&) {
  }
  return 0;
}
