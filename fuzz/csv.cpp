// Any bytes give a finite, standardised sample, or an InputError.

#include "readers/csv.hpp"

#include <cstdint>
#include <cstdlib>

#include "applied/blocks.hpp"
#include "applied/dataset.hpp"
#include "applied/scaling.hpp"
#include "model/error.hpp"
#include "readers/numbers.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace bundlesim;
  try {
    const DataTable table = parse_csv({reinterpret_cast<const char*>(data), size}, "fuzz.csv");
    if (table.find("x1_1") == nullptr) {
      for (const DataColumn& column : table.columns) read_numbers(table, column);
    }
    Mapping mapping;
    if (table.find("pick") != nullptr) mapping.choice = {"pick"};
    Sample sample = make_dataset(table, mapping).sample;
    standardise(sample);
    for (int block = 0; block < block_count(sample.layout); ++block) {
      if (!block_values(sample, block).allFinite()) std::abort();
    }
  } catch (const InputError&) {
  }
  return 0;
}
