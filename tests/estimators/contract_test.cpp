#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <bit>
#include <cmath>

#include "tests/estimators/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

std::vector<std::uint64_t> bits_of(const Fit& fit) {
  std::vector<std::uint64_t> bits{std::bit_cast<std::uint64_t>(fit.criterion)};
  for (const Estimate& e : fit.estimates) {
    for (const double x : {e.value, e.lower, e.upper, e.standard_error})
      bits.push_back(std::bit_cast<std::uint64_t>(x));
  }
  return bits;
}

struct GridCase {
  std::string estimator;
  Shape shape;
  std::vector<Settings> grid;
};

/// Checks that each fit is the same alone on one thread as in the grid on five, and returns how
/// many succeeded.
std::size_t compare_alone_with_grid(const std::string& name, const Sample& sample,
                                    const std::vector<Options>& grid) {
  const Estimator& estimator = estimator_named(name);
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, 5);
  const std::vector<Fit> together = tbb::task_arena(5).execute([&] {
    return estimator.fit({sample, grid, fit_stream()});
  });
  for (std::size_t p = 0; p < grid.size(); ++p) {
    CAPTURE(name, p);
    const Fit alone =
        tbb::task_arena(1).execute([&] { return fit_one(name, sample, grid[p].values(), true); });
    CHECK(alone.estimates.size() ==
          (alone.ok() ? estimator.quantities(sample.layout, grid[p]).size() : 0));
    CHECK(alone.failure == together[p].failure);
    CHECK(bits_of(alone) == bits_of(together[p]));
  }
  return std::ranges::count_if(together, &Fit::ok);
}

/// The defaults with little training and few draws, and then each with one flag or word changed.
/// Without the points that the estimator refuses.
std::vector<Options> varied_grid(const Estimator& estimator, const Layout& layout) {
  Options quick(estimator.options());
  for (const auto& [name, most] : {std::pair{"bootstrap", 19.0}, {"epochs", 10.0}}) {
    if (quick.values().contains(name)) quick.set(name, std::min(quick.number(name), most));
  }
  std::vector<Options> grid{quick};
  for (const OptionSpec& spec : estimator.options()) {
    if (spec.kind == OptionSpec::Kind::kFlag) {
      grid.push_back(Options(quick).set(spec.name, !quick.flag(spec.name)));
    } else if (!spec.words.empty() && spec.fallback != Value(spec.words.back())) {
      grid.push_back(Options(quick).set(spec.name, spec.words.back()));
    }
  }
  std::erase_if(grid, [&](const Options& at) { return !estimator.refusal(layout, at).empty(); });
  return grid;
}

}  // namespace

TEST_CASE("Every estimator's fit is the same alone, in a grid and on any number of threads") {
  for (const auto& estimator : builtin_registry().entries()) {
    std::size_t succeeded = 0;
    for (const int periods : {1, 2}) {
      const Sample sample = random_sample({.people = 150 * periods, .periods = periods}, 17);
      const std::vector<Options> grid = varied_grid(*estimator, sample.layout);
      if (!grid.empty()) succeeded += compare_alone_with_grid(estimator->name(), sample, grid);
    }
    CAPTURE(estimator->name());
    CHECK(succeeded > 1);
  }
}

TEST_CASE("Grid points that share sorts, first stages and draws give the fits that they do alone") {
  const GridCase test = GENERATE(
      GridCase{"mrc",
               {.people = 400},
               {{},
                {{"c1", 1.4}},
                {{"c2", 2.8}, {"bootstrap", 50.0}},
                {{"upper", 3.0}},
                {{"search", "brent"}, {"interaction_test", "full"}}}},
      GridCase{
          "ms",
          {.people = 900, .periods = 3},
          {{}, {{"c4", 1.0}}, {{"c3_gamma", 3.0}}, {{"c3", 3.0}, {"interaction_test", "split"}}}},
      GridCase{"mrc",
               {.people = 300, .good_width = 3},
               {{{"bootstrap", 3.0}}, {{"bootstrap", 2.0}, {"c2", 1.0}}}},
      GridCase{"lad",
               {.people = 280},
               {{},
                {{"loss", "plain"}},
                {{"order", 2.0}, {"bootstrap", 3.0}},
                {{"first_stage", "neighbours"}}}},
      GridCase{"lad",
               {.people = 300, .periods = 2},
               {{{"epochs", 50.0}}, {{"epochs", 60.0}, {"bootstrap", 2.0}}}});
  CAPTURE(test.estimator);
  const Sample sample = random_sample(test.shape, 18);
  std::vector<Options> grid;
  grid.reserve(test.grid.size());
  for (const Settings& settings : test.grid) grid.push_back(options_for(test.estimator, settings));
  CHECK(compare_alone_with_grid(test.estimator, sample, grid) == grid.size());
}

TEST_CASE("A criterion curve has its optimum at the estimate") {
  const std::string name = GENERATE("mrc", "lad");
  const int width = GENERATE(2, 3);
  const Fit fit = fit_one(name, random_sample({.people = 120, .good_width = width}, 19),
                          {{"bootstrap", 0.0}}, true);
  const Curve& curve = fit.curves.front();
  const double best =
      name == "lad" ? std::ranges::min(curve.criterion) : std::ranges::max(curve.criterion);
  CHECK(best == Approx(fit.criterion));
  CHECK(std::ranges::count(curve.at, fit.estimates[0].value) == 1);
  CHECK(std::ranges::min(curve.criterion) < std::ranges::max(curve.criterion));
}

TEST_CASE("Tiny and degenerate samples give a failed fit or finite estimates") {
  const int people = GENERATE(2, 3, 9);
  const int periods = GENERATE(1, 2);
  const bool constant = GENERATE(false, true);
  Sample sample = random_sample({.people = people, .periods = periods, .ties = true}, 20);
  if (constant) {
    sample.common.setOnes();
    sample.x[1].setZero();
  }
  const std::string matching = periods == 1 ? "mrc" : "ms";
  std::vector<std::pair<std::string, Options>> fits;
  for (const auto& estimator : builtin_registry().entries()) {
    const std::vector<Options> grid = varied_grid(*estimator, sample.layout);
    if (!grid.empty()) fits.emplace_back(estimator->name(), grid.front());
  }
  const std::vector<std::pair<std::string, Settings>> cases{
      {matching, {{"interaction_test", "split"}}},
      {matching, {{"search", "evolution"}, {"bootstrap", 2.0}}},
      {"lad", {{"first_stage", "kernel"}, {"bandwidth", "cv"}, {"bootstrap", 2.0}}},
      {"lad", {{"first_stage", "neighbours"}}},
      {"lad", {{"first_stage", "network"}, {"units", "cv"}, {"epochs", 5.0}}}};
  for (const auto& [name, settings] : cases) fits.emplace_back(name, options_for(name, settings));
  for (const auto& [name, options] : fits) {
    const Fit fit = fit_one(name, sample, options.values(), true);
    CHECK(fit.ok() != fit.estimates.empty());
    for (const Estimate& estimate : fit.estimates) CHECK(std::isfinite(estimate.value));
  }
}

TEST_CASE("Every estimator describes itself even on samples that it refuses") {
  Layout layout = random_sample({.periods = GENERATE(1, 2), .bundle_width = 0}, 1).layout;
  if (GENERATE(false, true)) {
    for (Index& index : layout.indices) index.covariates.clear();
  }
  for (const auto& estimator : builtin_registry().entries()) {
    CAPTURE(estimator->name());
    CHECK(estimator->traits(layout, Options(estimator->options())).level == 0.95);
  }
}

TEST_CASE("An estimator that cannot apply says why") {
  const auto refusal = [](const std::string& name, const Shape& shape, const Settings& settings) {
    return estimator_named(name).refusal(random_sample(shape, 1).layout,
                                         options_for(name, settings));
  };
  CHECK_THAT(refusal("ms", {}, {}), ContainsSubstring("use mrc"));
  CHECK_THAT(refusal("mrc", {.periods = 2}, {}), ContainsSubstring("use ms"));
  CHECK_THAT(refusal("mrc", {.good_width = 1, .bundle_width = 1}, {}),
             ContainsSubstring("lad estimates their rho"));
  CHECK_THAT(refusal("mrc", {.good_width = 3}, {{"search", "brent"}}),
             ContainsSubstring("one free"));
  CHECK_THAT(refusal("mrc", {.bundle_width = 0}, {{"interaction_test", "full"}}),
             ContainsSubstring("covariate of the bundle"));
  CHECK_THAT(refusal("mrc", {}, {{"beta_order", 3.0}}), ContainsSubstring("must be even"));
  CHECK_THAT(refusal("mrc", {}, {{"bootstrap_lower", 11.0}}),
             ContainsSubstring("bootstrap_lower (11)"));
  CHECK_THAT(refusal("lad", {.common = 0}, {{"rho_b", true}}),
             ContainsSubstring("common regressor"));
}

}  // namespace bundlesim::testing
