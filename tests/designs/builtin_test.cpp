#include "designs/builtin.hpp"

#include <thread>

#include "designs/checks/diagnosis.hpp"
#include "designs/json_design.hpp"
#include "designs/load.hpp"
#include "designs/sampling/population.hpp"
#include "model/sample.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim {
namespace {

const Registry<Design>& builtins() {
  static const Registry<Design> designs = [] {
    Registry<Design> registry("design");
    add_builtin_designs(registry);
    return registry;
  }();
  return designs;
}

/// A sample of a built-in design with its unobserved variables.
struct Drawn {
  Drawn(const std::string& name, int people)
      : process(dynamic_cast<const JsonDesign&>(*builtins().find(name)).process()),
        population(process, people, Stream(1, name, people, 1)),
        sample(blank_sample(process.layout, people)) {
    population.observe(sample, 0);
  }

  const Columns& operator[](const std::string& name) const {
    const auto it = std::ranges::find(process.variables, name, &Variable::name);
    return population.histories().values.at(it - process.variables.begin());
  }

  const Process& process;
  Population population;
  Sample sample;
};

/// One variable of Section 4 for one good in one period, across people.
struct Series {
  std::string variable;
  std::vector<double> values;
};

std::vector<Series> series_of(const Drawn& drawn) {
  const int periods = drawn.process.layout.periods;
  std::vector<Series> all;
  for (const char* variable : {"x1", "x2", "w1", "w2", "s", "epsilon", "eta"}) {
    for (const std::vector<double>& column : drawn[variable]) {
      for (int t = 0; t < periods; ++t) {
        all.push_back({variable, {}});
        for (std::size_t row = t; row < column.size(); row += periods) {
          all.back().values.push_back(column[row]);
        }
      }
    }
  }
  return all;
}

double stated_cdf(const std::string& variable, double x) {
  if (variable == "x1" || variable == "w1") return 1 / (1 + std::exp(-x));
  if (variable == "x2") return x < 0 ? 0 : x < 1 ? 2.0 / 3 : 1;
  if (variable != "eta") return std::erfc(-x / std::sqrt(2.0)) / 2;
  const double unit = std::clamp(x, 0.0, 1.0);
  return unit * unit * (3 - 2 * unit);
}

double pearson_of(const std::vector<double>& a, const std::vector<double>& b) {
  double sum_a = 0, sum_b = 0, aa = 0, bb = 0, ab = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    sum_a += a[i];
    sum_b += b[i];
    aa += a[i] * a[i];
    bb += b[i] * b[i];
    ab += a[i] * b[i];
  }
  const double n = a.size();
  return (n * ab - sum_a * sum_b) / std::sqrt((n * aa - sum_a * sum_a) * (n * bb - sum_b * sum_b));
}

TEST_CASE("Designs 1 to 4 have the marginals and correlations that the paper states") {
  const auto [name, correlation] = GENERATE(table<std::string, double>(
      {{"design1", 0}, {"design2", 0.5}, {"design3", 0}, {"design4", 0.25}}));
  constexpr int kPeople = 100'000;
  const double error = 1 / std::sqrt(kPeople);
  const std::vector<Series> all = series_of(Drawn(name, kPeople));
  for (std::size_t i = 0; i < all.size(); ++i) {
    INFO(name << ": " << all[i].variable);
    for (const double x : {-3.0, -1.0, 0.0, 0.2, 0.5, 0.8, 1.0, 3.0}) {
      double below = 0;
      for (const double value : all[i].values) below += value <= x;
      const double p = stated_cdf(all[i].variable, x);
      CHECK(below / kPeople == Approx(p).margin(4.5 * error * std::sqrt(p * (1 - p))));
    }
    for (std::size_t k = 0; k < i; ++k) {
      INFO("with " << all[k].variable);
      const double stated = all[i].variable == all[k].variable ? correlation : 0;
      CHECK(pearson_of(all[i].values, all[k].values) == Approx(stated).margin(4.5 * error));
    }
  }
}

TEST_CASE("choices in Designs 1 to 4 maximise the paper's utility") {
  const std::string name = GENERATE("design1", "design2", "design3", "design4");
  const Drawn drawn(name, 2000);
  const Sample& sample = drawn.sample;
  int wrong = 0;
  for (int row = 0; row < sample.rows(); ++row) {
    const auto index = [&](int i) {
      const Eigen::MatrixXd& x = sample.x[i];
      const int first = row - row % 2;
      const double alpha = sample.layout.panel() ? (x(first, 0) + x(first + 1, 0)) / 4 : 0;
      return x(row, 0) + x(row, 1) + alpha;
    };
    const double u1 = index(0) + sample.common(row, 0) + drawn["epsilon"][0][row];
    const double u2 = index(1) + sample.common(row, 0) + drawn["epsilon"][1][row];
    const std::array utility = {0.0, u1, u2, u1 + u2 + drawn["eta"][0][row] * index(2)};
    wrong += std::ranges::max_element(utility) - utility.begin() != sample.choice[row];
  }
  CHECK(wrong == 0);
  CHECK(sample.layout.periods == (name < "design3" ? 1 : 2));
  CHECK(drawn.process.truth ==
        Design::Numbers{{"beta", 1}, {"gamma", 1}, {"rho1", 1}, {"rho2", 1}, {"rhob", 0}});
}

TEST_CASE("with three goods, every bundle within a choice adds to its utility") {
  const Drawn drawn("three_goods", 2000);
  const Sample& sample = drawn.sample;
  int wrong = 0;
  for (int row = 0; row < sample.rows(); ++row) {
    const auto index = [&](int i) { return sample.x[i](row, 0) + sample.x[i](row, 1); };
    const auto good = [&](int j) { return index(j) + drawn["epsilon"][j][row]; };
    const auto bundle = [&](int b) { return drawn["eta"][b][row] * index(3 + b); };
    std::array<double, 8> utility{};
    for (int d = 0; d < 8; ++d) {
      const int d1 = d & 1, d2 = (d >> 1) & 1, d3 = d >> 2;
      utility[d] = good(0) * d1 + good(1) * d2 + good(2) * d3 + bundle(0) * d1 * d2 +
                   bundle(1) * d1 * d3 + bundle(2) * d2 * d3 + bundle(3) * d1 * d2 * d3;
    }
    wrong += std::ranges::max_element(utility) - utility.begin() != sample.choice[row];
  }
  CHECK(wrong == 0);
}

TEST_CASE("a sample drawn in batches is that drawn at once") {
  constexpr int kPeople = 40'000;
  const Drawn whole("design4", kPeople);
  REQUIRE(people_within(whole.process, 1 << 19) < kPeople / 2);
  const Sample batched =
      builtins().find("design4")->generate(kPeople, Stream(1, "design4", kPeople, 1));
  CHECK((batched.x == whole.sample.x && batched.common == whole.sample.common));
  CHECK((batched.choice == whole.sample.choice));
}

TEST_CASE("every built-in design is identified, and its definition rebuilds it") {
  for (const auto& design : builtins().entries()) {
    INFO(design->name());
    const Diagnosis diagnosis = diagnose_design(*design);
    CAPTURE(diagnosis.warnings);
    CHECK(diagnosis.warnings.empty());
    CHECK(std::ranges::min(diagnosis.shares) > 0.05);
    const JsonNode definition = JsonNode::parse(design->definition(), "definition");
    const auto rebuilt = resolve_design(definition, Registry<Design>("design"), {});
    const Stream stream(5, design->name(), 200, 1);
    CHECK(rebuilt->definition() == design->definition());
    CHECK(rebuilt->generate(200, stream).choice == design->generate(200, stream).choice);
  }
}

TEST_CASE("a constant changes the definition and the choices, but not the draws") {
  const auto design = builtins().find("design4");
  const auto changed = design->with({{"eta_scale", 0}});
  const Stream stream(5, "design4", 200, 1);
  CHECK(changed->definition() != design->definition());
  CHECK(changed->generate(200, stream).choice != design->generate(200, stream).choice);
  CHECK(changed->generate(200, stream).x == design->generate(200, stream).x);
  CHECK_THROWS_WITH(design->with({{"eta_scal", 0}}), ContainsSubstring("'eta_scale'"));
}

TEST_CASE("threads that race to a design's first use draw the same sample") {
  Registry<Design> fresh("design");
  add_builtin_designs(fresh);
  const Stream stream(5, "design4", 500, 1);
  std::vector<std::vector<GoodSet>> choices(4);
  std::vector<std::thread> threads;
  threads.reserve(choices.size());
  for (auto& result : choices) {
    threads.emplace_back([&] { result = fresh.find("design4")->generate(500, stream).choice; });
  }
  for (std::thread& thread : threads) thread.join();
  const std::vector<GoodSet> alone = builtins().find("design4")->generate(500, stream).choice;
  for (const auto& result : choices) CHECK(result == alone);
}

}  // namespace
}  // namespace bundlesim
