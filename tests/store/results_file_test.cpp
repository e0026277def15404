#include "store/results_file.hpp"

#include <rapidcheck.h>

#include <cmath>
#include <fstream>
#include <set>

#include "model/error.hpp"
#include "model/text.hpp"
#include "store/census.hpp"
#include "store/ledger.hpp"
#include "tests/store/results_support.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim {
namespace {

std::string failure_at(std::uint32_t replication) {
  return replication % 5 == 0 ? "reason " + std::to_string(replication % 3) : "";
}

double value_at(std::uint32_t cell, std::uint32_t replication, std::size_t quantity) {
  return replication + cell / 7.0 + static_cast<double>(quantity) / 49;
}

void add_known_fit(FitBatch& batch, std::uint32_t cell, std::uint32_t replication) {
  Fit fit = failed_fit(failure_at(replication));
  fit.criterion = -1.0 * replication;
  for (std::size_t q = 0; q <= cell; ++q) {
    fit.estimates.push_back({value_at(cell, replication, q), -HUGE_VAL, 2, kMissing, q == 1});
  }
  batch.add(cell, replication, fit, cell + 1);
}

bool holds_known_fits(const CellResults& results, std::uint32_t cell) {
  for (std::size_t row = 0; row < results.size(); ++row) {
    const std::uint32_t replication = results.replication[row];
    const std::uint32_t status = results.status[row];
    if ((status == 0 ? "" : results.reasons.at(status - 1)) != failure_at(replication))
      return false;
    for (std::size_t q = 0; q <= cell; ++q) {
      const Estimate& found = results.estimate(row, q);
      const bool as_saved = found.value == value_at(cell, replication, q) &&
                            found.lower == -HUGE_VAL && found.upper == 2 &&
                            std::isnan(found.standard_error) && found.at_edge == (q == 1) &&
                            results.criterion[row] == -1.0 * replication;
      if (status == 0 ? !as_saved : !std::isnan(found.value)) return false;
    }
  }
  return true;
}

/// One part for each `per_part` replications of every cell.
void save_known_fits(Ledger& ledger, std::uint32_t cells, std::uint32_t count, int per_part) {
  ledger.open();
  FitBatch batch;
  for (std::uint32_t replication = 1; replication <= count; ++replication) {
    for (std::uint32_t cell = 0; cell < cells; ++cell) add_known_fit(batch, cell, replication);
    if (replication % per_part == 0) ledger.save(std::exchange(batch, {}));
  }
}

}  // namespace

TEST_CASE("Fits saved in any order read back in order, before and after consolidation") {
  CHECK(rc::check([] {
    const ResultsFolder folder;
    Ledger ledger(folder / "r.h5", manifest_of_cells(3, 40));
    ledger.open();
    std::vector<std::set<std::uint32_t>> saved(3);
    FitBatch batch;
    for (int fits = *rc::gen::inRange(0, 80); fits >= 0; --fits) {
      const auto cell = *rc::gen::resize(100, rc::gen::inRange(0U, 3U));
      const auto replication = *rc::gen::resize(100, rc::gen::inRange(1U, 41U));
      if (saved[cell].insert(replication).second) add_known_fit(batch, cell, replication);
      if (fits % 7 == 0) ledger.save(std::exchange(batch, {}));
    }
    for (int pass = 0; pass < 2; ++pass, ledger.consolidate()) {
      const Results results = read_results(folder / "r.h5");
      for (std::uint32_t cell = 0; cell < 3; ++cell) {
        RC_ASSERT(results.cells[cell].replication ==
                  std::vector(saved[cell].begin(), saved[cell].end()));
        RC_ASSERT(holds_known_fits(results.cells[cell], cell));
      }
    }
  }));
}

TEST_CASE("Parts stay few, and any range of a long table can be scanned") {
  const ResultsFolder folder;
  const Manifest manifest = manifest_of_cells(3, 7000);
  Ledger ledger(folder / "r.h5", manifest);
  save_known_fits(ledger, 3, 7000, 100);
  CHECK(list_parts(folder / "r.h5").size() == 7);  // 70 is 106 in base 8.
  CHECK(take_census(folder / "r.h5").total.failed == 3 * 1400);
  CHECK(holds_known_fits(read_results(folder / "r.h5").cells[2], 2));
  for (const std::uint32_t first : {1, 512, 513, 6400, 6401, 7000}) {
    std::uint32_t next = first;
    const auto follow = [&](const StoredFit& fit) { next += fit.replication() == next ? 1 : 9999; };
    ledger.stored().scan(manifest.cells[1], follow, first, first + 599);
    CHECK(next == std::min(first + 600, 7001U));
  }
}

TEST_CASE("A snapshot outlives the files that it opened") {
  const ResultsFolder folder;
  const Manifest manifest = manifest_of_cells(1, 30);
  Ledger ledger(folder / "r.h5", manifest);
  save_known_fits(ledger, 1, 30, 10);
  const Snapshot snapshot = ledger.stored();
  ledger.consolidate();
  REQUIRE(list_parts(folder / "r.h5").empty());
  int fits = 0;
  snapshot.scan(manifest.cells[0], [&](const StoredFit&) { ++fits; });
  CHECK(fits == 30);
}

TEST_CASE("The manifest reads back as it was written") {
  const ResultsFolder folder;
  Manifest manifest = manifest_of_cells(2, 9);
  manifest.header.title = "β & <γ>";
  manifest.header.seed = INT64_MAX;
  manifest.header.provenance = {{"version", "1"}, {"commit", ""}};
  Cell& cell = manifest.cells[1].cell;
  cell.constants = {{"k", 0.1 + 0.2}};
  cell.options = {{"flag", true}, {"number", 1e-300}, {"word", std::string("a\"b")}};
  cell.axes = {{"word", std::string("a\"b")}, {"flag", true}};
  cell.quantities[1] = {"test", Quantity::Kind::kTest};
  cell.truth[1] = kMissing;
  cell.variables = {"price", ""};
  cell.warnings = {"one", "β is two"};
  Ledger(folder / "r.h5", manifest).open();

  const Results results = read_results(folder / "r.h5");
  const Cell& found = results.cells.at(1).cell;
  CHECK(results.format_version == 3);
  CHECK(results.title == manifest.header.title);
  CHECK(results.seed == INT64_MAX);
  CHECK(results.provenance == manifest.header.provenance);
  CHECK(found.constants == cell.constants);
  CHECK(found.options == cell.options);
  CHECK(found.axes == cell.axes);
  CHECK(found.quantities[1].kind == Quantity::Kind::kTest);
  CHECK(std::isnan(found.truth[1]));
  CHECK(found.planned == 9);
  CHECK(found.variables == cell.variables);
  CHECK(found.warnings == cell.warnings);
  CHECK(results.cells[0].cell.warnings.empty());
}

TEST_CASE("A file cut short anywhere is refused as damaged") {
  const ResultsFolder folder;
  Ledger ledger(folder / "r.h5", manifest_of_cells(2, 500));
  save_known_fits(ledger, 2, 500, 500);
  ledger.consolidate();
  const std::string bytes = read_bytes(folder / "r.h5", 1 << 20);
  for (std::size_t size = 5; size < bytes.size(); size += 997) {
    std::ofstream(folder / "cut.h5", std::ios::binary) << bytes.substr(0, size);
    CHECK_THROWS_WITH(read_results(folder / "cut.h5"), ContainsSubstring("truncated or damaged"));
  }
}

TEST_CASE("One writer at a time, under any name of the file") {
  const ResultsFolder folder;
  const Manifest manifest = manifest_of_cells(1, 1);
  {
    Ledger first(folder / "r.h5", manifest);
    first.open();
    std::filesystem::create_symlink(folder / "r.h5", folder / "link.h5");
    CHECK(take_census(folder / "r.h5").running);
    CHECK_THROWS_AS(Ledger(folder / "link.h5", manifest), InputError);
  }
  CHECK_FALSE(take_census(folder / "r.h5").running);
  CHECK_NOTHROW(Ledger(folder / "link.h5", manifest));
}

TEST_CASE("Shards part the replications") {
  CHECK(rc::check([] {
    const std::int64_t count = *rc::gen::inRange(1, 20);
    const std::int64_t replications = *rc::gen::inRange(0, 100);
    std::vector<std::int64_t> dealt(count);
    for (std::int64_t r = 0; r < replications; ++r) ++dealt[r % count];
    for (std::int64_t i = 0; i < count; ++i) {
      RC_ASSERT((Shard{i + 1, count}.share(replications)) == dealt[i]);
    }
  }));
}

}  // namespace bundlesim
