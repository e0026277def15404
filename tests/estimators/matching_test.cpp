#include <algorithm>
#include <cmath>

#include "estimators/matching/interaction.hpp"
#include "estimators/search/brent.hpp"
#include "tests/estimators/fixtures.hpp"
#include "tests/estimators/literal.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

/// Options under which a small sample has matches, and the literal kernels know the orders.
Options wide_options(const Sample& sample, const Settings& more = {}) {
  Settings settings{{"beta_order", 6.0}, {"gamma_order", 4.0}, {"lower", -3.0}, {"upper", 4.0}};
  for (const auto& [name, value] : more) settings[name] = value;
  if (!sample.layout.panel()) settings.insert({{"c1", 2.0}, {"c2", 3.0}});
  return options_for(sample.layout.panel() ? "ms" : "mrc", settings);
}

LiteralStep literal_step(const Layout& layout, int s, const Tuning& tuning,
                         const Coefficients& estimates) {
  LiteralStep step{s == 0 ? -1 : layout.goods + s - 1, tuning.smoothing(s).order,
                   tuning.smoothing(s).factor};
  const Kernel kernel(step.order, tuning.smoothing(s).family);
  step.taper = kernel.taper;
  step.reach = kernel.reach;
  for (int i = 0; i < layout.index_count(); ++i)
    step.estimated.push_back(estimates[step_of(layout, i)]);
  return step;
}

/// The pairs' weights in one draw of a cross-section.
PairWeights drawn_weights(const Step& step, const Matching& matching,
                          const std::vector<Coefficients>& draws, const Resamples& resamples,
                          int draw) {
  const Pairs& pairs = step.pairs;
  PairWeights weights = step.weights(matching, &draws[draw]);
  for (const Pairs::Run& run : pairs.runs) {
    for (int other = run.first; other < run.first + run.count; ++other) {
      weights[pairs.number(run.chooser, other)] *=
          resamples.counts(pairs.person[run.chooser])[draw] *
          resamples.counts(pairs.person[other])[draw];
    }
  }
  return weights;
}

}  // namespace

TEST_CASE("The exact search finds the maximum of the literal criterion") {
  const int goods = GENERATE(2, 3);
  const int periods = GENERATE(1, 2, 4);
  const bool ties = GENERATE(false, true);
  const auto [seed, kernel] = GENERATE(table<int, std::string>(
      {{1, "gaussian"}, {2, "gaussian"}, {1, "epanechnikov"}, {2, "biweight"}, {3, "triweight"}}));
  CAPTURE(goods, periods, ties, seed, kernel);
  const Sample sample = random_sample({.people = periods == 1 ? 45 : 300 / periods,
                                       .goods = goods,
                                       .periods = periods,
                                       .ties = ties},
                                      seed);
  const Options options = wide_options(sample, {{"kernel", kernel}});
  const Tuning tuning = read_tuning(options, sample.layout, sample.people());
  for_each_target([&] {
    Procedure procedure(sample, read_structure(options), fit_stream());
    const Coefficients estimates = procedure.coefficients(procedure.steps(), tuning);
    for (int s = 0; s < procedure.steps(); ++s) {
      const LiteralRank literal(sample, literal_step(sample.layout, s, tuning, estimates));
      const double margin = 1e-11 * literal.total_weight();
      const Step& step = procedure.step(s);
      const PairWeights weights = step.weights(procedure.estimate(s, tuning).matching, &estimates);
      CHECK(std::abs(literal(estimates[s]) - literal.maximum(-3, 4)) <= margin);
      for (const double x : {-0.5, 0.0, 1.2345}) {
        CHECK(std::abs(rank_criterion(step.pairs, weights, {x}) - literal({x})) <= margin);
      }
    }
  });
}

TEST_CASE("Each bootstrap draw maximises the literal criterion of its resample") {
  const Shape shape = GENERATE(
      Shape{.people = 36}, Shape{.people = 36, .ties = true}, Shape{.people = 30, .goods = 3},
      Shape{.people = 30, .good_width = 3}, Shape{.people = 60, .periods = 3, .ties = true});
  const std::string kernel = GENERATE("gaussian", "epanechnikov", "biweight", "triweight");
  CAPTURE(shape.goods, shape.periods, shape.good_width, shape.ties, kernel);
  const Sample sample = random_sample(shape, 3);
  const Layout& layout = sample.layout;
  // More draws than one pass takes, unless each needs a search of its own.
  const int count = shape.good_width == 2 ? 330 : 3;
  const Options options = wide_options(sample, {{"bootstrap", 1.0 * count},
                                                {"bootstrap_lower", -1.0},
                                                {"bootstrap_upper", 6.0},
                                                {"kernel", kernel}});
  const Tuning tuning = read_tuning(options, layout, sample.people());
  const DrawTuning draw_tuning = read_draw_tuning(options, layout, sample.people());
  const Resamples resamples(fit_stream(), sample.people(), count);
  for_each_target([&] {
    Procedure procedure(sample, read_structure(options), fit_stream());
    const Coefficients estimates = procedure.coefficients(procedure.steps(), tuning);
    const std::vector<Coefficients> draws = procedure.redraw(tuning, draw_tuning, resamples);
    for (const int draw : {0, count / 2, count - 1}) {
      const std::vector<int> people = draw_people(fit_stream(), sample.people(), draw);
      const auto times = [&](int person) {
        return static_cast<double>(std::ranges::count(people, person));
      };
      for (int s = shape.good_width == 2 ? 0 : 1; s < procedure.steps(); ++s) {
        LiteralStep step = literal_step(layout, s, tuning, estimates);
        step.drawn = literal_step(layout, s, tuning, draws[draw]).estimated;
        step.weight = [&](int a, int b) {
          return layout.panel() ? 1 + std::sqrt(draw_tuning.n_epsilon) * (times(a) - 1)
                                : times(a) * times(b);
        };
        const LiteralRank literal(sample, step);
        CHECK(literal(draws[draw][s]) >= literal.maximum(-1, 6) - 1e-5 * literal.total_weight());
      }
    }
  });
}

TEST_CASE("Draws that skip the far stretches end where a search of the whole range does") {
  const double interaction = GENERATE(1.0, 0.0);
  const bool ties = GENERATE(false, true);
  const Sample sample = random_sample({.people = 450, .ties = ties, .interaction = interaction}, 7);
  const Options options = options_for("mrc", {{"bootstrap", 100.0}, {"bootstrap_lower", -6.0}});
  const Tuning tuning = read_tuning(options, sample.layout, sample.people());
  const DrawTuning draw_tuning = read_draw_tuning(options, sample.layout, sample.people());
  const Resamples resamples(fit_stream(), sample, 100);
  Procedure procedure(sample, read_structure(options), fit_stream());
  const std::vector<Coefficients> draws = procedure.redraw(tuning, draw_tuning, resamples);
  for (const int s : {0, 1}) {
    const Step& step = procedure.step(s);
    const Pairs& pairs = step.pairs;
    for (int draw = 0; draw < 100; ++draw) {
      const PairWeights weights =
          drawn_weights(step, procedure.estimate(s, tuning).matching, draws, resamples, draw);
      const Point best = step.maximise(weights, {.range = {-6, 10}}, fit_stream()).theta;
      CHECK(rank_criterion(pairs, weights, draws[draw][s]) >=
            rank_criterion(pairs, weights, best) - 1e-4 * largest_weight(pairs, weights));
    }
  }
}

TEST_CASE("Brent's search of many draws at once ends where that of each alone does") {
  // With no interaction, the draws of gamma go off to both sides and far out.
  const double interaction = GENERATE(1.0, 0.0);
  const int people = 300;
  CAPTURE(interaction);
  const Sample sample = random_sample({.people = people, .interaction = interaction}, 7);
  constexpr int kDraws = 340;
  const Options options = options_for("mrc", {{"search", "brent"},
                                              {"bootstrap", 1.0 * kDraws},
                                              {"c1", 2.0},
                                              {"bootstrap_lower", -3.0},
                                              {"bootstrap_upper", 5.0}});
  const Tuning tuning = read_tuning(options, sample.layout, people);
  const Resamples resamples(fit_stream(), sample, kDraws);
  Procedure procedure(sample, read_structure(options), fit_stream());
  const std::vector<Coefficients> draws =
      procedure.redraw(tuning, read_draw_tuning(options, sample.layout, people), resamples);
  for (const int s : {0, 1}) {
    const Step& step = procedure.step(s);
    int apart = 0;
    for (int draw = 0; draw < kDraws; ++draw) {
      const PairWeights weights =
          drawn_weights(step, procedure.estimate(s, tuning).matching, draws, resamples, draw);
      Brent alone({-3, 5});
      while (!alone.done()) alone.tell(-rank_criterion(step.pairs, weights, {alone.point()}));
      apart += std::abs(alone.point() - draws[draw][s][0]) > 0.05 ? 1 : 0;
    }
    // On a step function, rounding alone sends a few searches to another local maximum.
    CHECK(apart <= kDraws / 50);
  }
}

TEST_CASE("Copies of each person, as clusters, leave the standard errors as they were") {
  const int periods = GENERATE(1, 2);
  const std::string name = periods == 1 ? "mrc" : "ms";
  const Sample single =
      random_sample({.people = 150 * periods, .periods = periods, .bundle_width = 0}, 8);
  std::vector<int> thrice(std::size_t{3} * single.people());
  for (int i = 0; i < std::ssize(thrice); ++i) thrice[i] = i / 3;
  Sample copies = select_people(single, thrice);
  // Tuning that follows N would differ between the two samples, so the constants undo it.
  const auto fit = [&](const Sample& sample) {
    const Options defaults = options_for(name, {});
    const auto factor = [&](const Sample& own) {
      return read_tuning(defaults, own.layout, own.people()).beta.factor;
    };
    const auto step = [&](const Sample& own) {
      return read_draw_tuning(defaults, own.layout, own.people()).n_epsilon;
    };
    Settings settings{{periods == 1 ? "c1" : "c3", 3 * factor(single) / factor(sample)}};
    if (periods > 1) settings["c4"] = 2 * step(single) / step(sample);
    return fit_one(name, sample, settings, true);
  };
  const double error = fit(single).estimates[0].standard_error;
  CHECK(fit(copies).estimates[0].standard_error < 0.85 * error);
  copies.clusters = thrice;
  const Fit clustered = fit(copies);
  CHECK(clustered.estimates[0].standard_error == Approx(error).epsilon(0.03));
  CHECK(clustered.covariance.at(0) == Approx(error * error).epsilon(0.06));
}

TEST_CASE("With several coefficients no point of a grid beats the estimate") {
  const int periods = GENERATE(1, 3);
  const Sample sample = random_sample(
      {.people = periods == 1 ? 40 : 100, .periods = periods, .good_width = 3, .bundle_width = 3},
      4);
  const Options options = wide_options(sample, {{"population", 40.0}});
  const Tuning tuning = read_tuning(options, sample.layout, sample.people());
  Procedure procedure(sample, read_structure(options), fit_stream());
  const Coefficients estimates = procedure.coefficients(2, tuning);
  for (const int s : {0, 1}) {
    const LiteralRank literal(sample, literal_step(sample.layout, s, tuning, estimates));
    double best = -HUGE_VAL;
    for (int i = 0; i < 400; ++i)
      best = std::max(best, literal({-3 + 0.35 * (i % 20), -3 + 0.35 * std::floor(i / 20.0)}));
    CHECK(literal(estimates[s]) >= best - 1e-6 * literal.total_weight());
  }
}

TEST_CASE("The paper's tuning rules follow from four continuous matching variables") {
  const double n = 1000;
  const Layout cross_section = random_sample({.people = 1}, 1).layout;
  const Tuning mrc = read_tuning(options_for("mrc", {}), cross_section, 1000);
  CHECK(mrc.beta.order == 6);
  CHECK(mrc.gamma.order == 4);
  CHECK(mrc.beta.factor == Approx(std::pow(n, -1.0 / 8) * std::pow(std::log(n), 1.0 / 6)));
  CHECK(mrc.gamma.factor == Approx(2 * std::pow(n, -0.25) * std::pow(std::log(n), 0.25)));
  const Layout panel = random_sample({.people = 1, .periods = 2}, 1).layout;
  CHECK(read_draw_tuning(options_for("ms", {}), panel, 1000).n_epsilon ==
        Approx(n * 2 * std::pow(n, -5.0 / 7) * std::pow(std::log(n), -5.0 / 14)));
}

TEST_CASE("The interaction test bootstraps the literal criterion at fixed coefficients") {
  const int periods = GENERATE(1, 2);
  const Sample sample = random_sample({.people = 60, .periods = periods}, 5);
  const Options options = wide_options(sample, {{"test_draws", 21.0}});
  const Coefficients fixed{{0.8}, {1.3}};
  LiteralStep step = literal_step(sample.layout, 1, read_tuning(options, sample.layout, 60), fixed);
  const double terms = periods == 1 ? 60 * 59 / 2.0 : 60;
  const double statistic = LiteralRank(sample, step)(fixed[1]) / terms;
  std::vector<double> draws;
  for (int draw = 0; draw < 21; ++draw) {
    const std::vector<int> people = draw_people(fit_stream().fork("interaction test"), 60, draw);
    step.weight = [&](int a, int b) {
      return static_cast<double>(std::ranges::count(people, a) *
                                 (a == b ? 1 : std::ranges::count(people, b)));
    };
    draws.push_back(LiteralRank(sample, step)(fixed[1]) / terms);
  }
  std::ranges::sort(draws);
  for_each_target([&] {
    const Estimate test = test_interactions(sample, fixed, options, fit_stream()).front();
    CHECK(test.value == Approx(statistic));
    CHECK(test.lower == Approx(draws[1]).margin(1e-5 * std::abs(statistic)));
  });
}

TEST_CASE("The split-sample test seldom detects an absent interaction, and finds a strong one") {
  const auto detections = [](double interaction) {
    int count = 0;
    for (int seed = 0; seed < 60; ++seed) {
      const Sample sample =
          random_sample({.people = 500, .common = 0, .interaction = interaction}, seed);
      const Fit fit = fit_one("mrc", sample, {{"bootstrap", 0.0}, {"interaction_test", "split"}});
      count += fit.estimates.back().lower > 0 ? 1 : 0;
    }
    return count;
  };
  CHECK(detections(0) <= 9);  // The 99.9% point of Binomial(60, 0.05).
  CHECK(detections(1) >= 50);
}

TEST_CASE("A criterion that no pair moves is a failed fit, and a maximum at the edge is flagged") {
  Sample sample = random_sample({.people = 200}, 6);
  CHECK(fit_one("mrc", sample, {{"lower", 20.0}, {"upper", 21.0}}).failure ==
        "no matched pair tells values of beta apart");
  CHECK_FALSE(fit_one("mrc", sample).estimates[0].at_edge);
  for (int row = 0; row < sample.rows(); ++row) {
    sample.choice[row] = static_cast<GoodSet>(sample.x[0](row, 1) + 2 * sample.x[1](row, 1));
  }
  CHECK(fit_one("mrc", sample, {{"beta_order", 2.0}}).estimates[0].at_edge);
  std::ranges::fill(sample.choice, 3);
  for (const std::string search : {"exact", "brent", "evolution"})
    CHECK_FALSE(fit_one("mrc", sample, {{"search", search}}).ok());
}

}  // namespace bundlesim::testing
