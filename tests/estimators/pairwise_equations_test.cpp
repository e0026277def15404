#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "estimators/pairwise/problem.hpp"
#include "estimators/pairwise/sandwich.hpp"
#include "estimators/pairwise/spread.hpp"
#include "estimators/pairwise/windows.hpp"
#include "estimators/parameters.hpp"
#include "numerics/linear.hpp"
#include "tests/estimators/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing::pairwise_equations {

using pairwise::Equations;
using pairwise::Problem;

struct Literal {
  std::vector<double> score;
  /// For each cluster, the terms of the pairs that hold its people.
  std::vector<std::vector<double>> by_cluster;
};

/// The equations of docs/pairwise.md, pair by pair and in doubles, from the sample itself.
Literal literal(const Sample& sample, const Equations& equations, const Eigen::VectorXd& point) {
  const pairwise::Pairs& pairs = equations.pairs;
  const Layout& layout = sample.layout;
  const int indices = layout.index_count();
  const int count = pairs.coefficients();
  // For each row, its indices, and each index's covariates, in the equations' units.
  std::vector<std::vector<double>> v(sample.rows(), std::vector<double>(indices));
  std::vector<std::vector<double>> z(sample.rows(), std::vector<double>(indices * count));
  for (int l = 0; l < indices; ++l) {
    for (int row = 0; row < sample.rows(); ++row) {
      v[row][l] = sample.x[l](row, 0) / pairs.index_unit[l];
    }
    for (int p = 0; p < count; ++p) {
      if (!enters(layout, pairs.parameters[p], l)) continue;
      const Eigen::VectorXd values = covariate_values(sample, pairs.parameters[p], l);
      for (int row = 0; row < sample.rows(); ++row) {
        z[row][l * count + p] = values[row] * pairs.unit[p] / pairs.index_unit[l];
        v[row][l] += point[p] * z[row][l * count + p];
      }
    }
  }
  double mean_weight = 0;
  std::vector<int> person;
  for (int i = 0; i < sample.people(); ++i) {
    mean_weight += sample.weight(i) / sample.people();
    person.resize(sample.first_row[i + 1], i);
  }

  Literal result{std::vector<double>(point.size()), {}};
  result.by_cluster.assign(sample.cluster_count(), result.score);
  std::vector<double> u(indices);
  for (int k = 0; k < std::ssize(pairs.comparisons); ++k) {
    const int own = pairs.comparisons[k].index;
    const double* a = point.data() + equations.first_slope(k);
    const double* h = equations.windows.col(k).data();
    const double gain = equations.gains[k];
    const GoodSet goods = layout.indices[own].goods;
    for (int i = 0; i < sample.rows(); ++i) {
      if (!contains(sample.choice[i], goods)) continue;
      const int first = layout.panel() ? sample.first_row[person[i]] : 0;
      const int end = layout.panel() ? sample.first_row[person[i] + 1] : sample.rows();
      for (int m = first; m < end; ++m) {
        if (contains(sample.choice[m], goods)) continue;
        double distance = 0;
        double odds = 0;
        for (int l = 0; l < indices; ++l) {
          u[l] = v[i][l] - v[m][l];
          distance += u[l] * u[l] / (h[l] * h[l]);
          odds += a[l] * u[l];
        }
        const double weight =
            sample.weight(person[i]) / mean_weight *
            (layout.panel() ? 2.0 / (end - first) : sample.weight(person[m]) / mean_weight);
        const double r = weight * std::exp(-distance / 2) / (1 + std::exp(odds));
        const auto add = [&](int equation, double term) {
          result.score[equation] += term;
          result.by_cluster[sample.cluster(person[i])][equation] += term;
          if (!layout.panel()) result.by_cluster[sample.cluster(person[m])][equation] += term;
        };
        for (int p = 0; p < count; ++p) {
          add(p, gain * r * (z[i][own * count + p] - z[m][own * count + p]));
        }
        for (int l = 0; l < indices; ++l) add(equations.first_slope(k) + l, r * u[l]);
      }
    }
  }
  return result;
}

/// −∂score/∂point by central differences.
Eigen::MatrixXd numerical_jacobian(const Sample& sample, const Equations& equations,
                                   const Eigen::VectorXd& point) {
  constexpr double kStep = 1e-5;
  Eigen::MatrixXd jacobian(point.size(), point.size());
  for (int j = 0; j < point.size(); ++j) {
    Eigen::VectorXd moved = point;
    moved[j] = point[j] + kStep;
    const std::vector<double> above = literal(sample, equations, moved).score;
    moved[j] = point[j] - kStep;
    const std::vector<double> below = literal(sample, equations, moved).score;
    for (int i = 0; i < point.size(); ++i) jacobian(i, j) = (below[i] - above[i]) / (2 * kStep);
  }
  return jacobian;
}

/// With weights and clusters and, in a panel, with people who leave early.
Sample uneven_sample(const Shape& shape) {
  Sample sample = random_sample(shape, 31);
  if (shape.periods > 1) {
    // The same rows, dealt out again as people with one to four periods.
    sample.layout.periods = 4;
    sample.first_row = {0};
    while (sample.first_row.back() < sample.rows()) {
      const int periods = 1 + sample.people() % 4;
      sample.first_row.push_back(std::min(sample.rows(), sample.first_row.back() + periods));
    }
  }
  for (int i = 0; i < sample.people(); ++i) {
    sample.weights.push_back(10 + 7.5 * (i % 5));
    sample.clusters.push_back(i % 23);
  }
  return sample;
}

TEST_CASE("The pairwise equations are the literal ones, on every instruction set") {
  // The first has several blocks of rows, and a window so narrow that most pairs are skipped.
  const Shape shape = GENERATE(Shape{.people = 640, .bundle_width = 0},
                               Shape{.people = 150, .good_width = 3, .common = 2, .gumbel = true},
                               Shape{.people = 220, .goods = 3, .common = 0, .gumbel = true},
                               Shape{.people = 700, .periods = 3, .ties = true});
  const Sample sample = uneven_sample(shape);
  const Problem problem(sample, shape.common == 2);
  const Equations equations =
      pairwise::equations_of(problem, options_for("pairwise", {{"c_own", 0.3}}));
  const Eigen::VectorXd point = 0.9 * problem.start;
  const Literal expected = literal(sample, equations, point);
  for_each_target([&] {
    const pairwise::Evaluation found = equations.at(point);
    const Eigen::MatrixXd scores =
        equations.cluster_scores(point, Eigen::MatrixXd::Identity(point.size(), point.size()));
    double worst = 0;
    for (int e = 0; e < point.size(); ++e) {
      const double unit = found.metric(e, e);
      worst = std::max(worst, std::abs(found.score[e] - expected.score[e]) / unit);
      for (int c = 0; c < sample.cluster_count(); ++c) {
        worst = std::max(worst, std::abs(scores(c, e) - expected.by_cluster[c][e]) / unit);
      }
    }
    CHECK(scores.allFinite());
    CHECK(worst < 2e-5);
  });
}

TEST_CASE("The pairwise root, Jacobian and sandwich agree with numerical ones") {
  const Shape shape = GENERATE(Shape{.people = 160, .gumbel = true},
                               Shape{.people = 500, .periods = 3, .gumbel = true});
  const bool rho_b = shape.periods > 1;
  const Sample sample = uneven_sample(shape);
  const Settings settings{{"correction", false}, {"rho_b", rho_b}};
  const Problem problem(sample, rho_b);
  const Equations equations = pairwise::equations_of(problem, options_for("pairwise", settings));
  const Eigen::VectorXd point = pairwise::find_root(equations, problem.start).point;
  const Eigen::MatrixXd jacobian = numerical_jacobian(sample, equations, point);
  const Eigen::VectorXd size = equations.at(point).metric.diagonal();
  const Eigen::MatrixXd unit = size.cwiseSqrt().lazyProduct(size.cwiseSqrt().transpose());
  for_each_target(
      [&] { CHECK((equations.at(point).jacobian - jacobian).cwiseQuotient(unit).norm() < 2e-4); });

  const Literal terms = literal(sample, equations, point);
  const int clusters = sample.cluster_count();
  Eigen::MatrixXd scores(point.size(), clusters);
  for (int e = 0; e < point.size(); ++e) {
    CHECK(std::abs(terms.score[e]) < 1e-5 * size[e]);
    for (int c = 0; c < clusters; ++c) scores(e, c) = terms.by_cluster[c][e];
  }
  const Eigen::MatrixXd influence = solve(jacobian, scores, kSingular, size).x;
  REQUIRE(influence.size() > 0);
  const Fit fit = fit_one("pairwise", sample, settings, true);
  const Eigen::VectorXd& units = problem.pairs.unit;
  REQUIRE(std::ssize(fit.estimates) == units.size());
  for (int p = 0; p < units.size(); ++p) {
    CHECK(fit.estimates[p].value == Approx(point[p] * units[p]));
    for (int q = 0; q < units.size(); ++q) {
      const double expected =
          influence.row(p).dot(influence.row(q)) * units[p] * units[q] * clusters / (clusters - 1);
      const double scale = fit.estimates[p].standard_error * fit.estimates[q].standard_error;
      CHECK(fit.covariance[p * units.size() + q] == Approx(expected).margin(2e-3 * scale));
    }
  }
}

TEST_CASE("Blocks hold each row once, and a panel's batches each pair once") {
  const Shape shape = GENERATE(Shape{.people = 900}, Shape{.people = 40, .periods = 60});
  const Sample sample = random_sample(shape, 32);
  const Problem problem(sample, false);
  for (const pairwise::Comparison& comparison : problem.pairs.comparisons) {
    const GoodSet goods = sample.layout.indices[comparison.index].goods;
    const auto chose = [&](int row) { return contains(sample.choice[row], goods); };
    const int nobody = sample.rows();
    std::vector<std::pair<int, int>> expected;
    if (sample.layout.panel()) {
      for_each_period_pair(sample, [&](int /*person*/, int s, int t) {
        if (chose(s) != chose(t)) expected.emplace_back(chose(s) ? t : s, chose(s) ? s : t);
      });
    } else {
      for (int row = 0; row < sample.rows(); ++row) expected.emplace_back(row, nobody);
    }
    std::vector<std::pair<int, int>> found;
    for (int b = 0; b < 7; ++b) {
      const pairwise::Batch batch = pairwise::batch_of(problem.pairs, comparison, {7}, b);
      for (const auto* side : {&batch.choosers, &batch.others}) {
        for (const pairwise::Difference& d : *side) {
          if (d.row != nobody) found.emplace_back(d.row, d.less);
        }
      }
    }
    std::ranges::sort(expected);
    std::ranges::sort(found);
    CHECK(found == expected);
  }
}

TEST_CASE("In blocks the pairwise estimate and its error are near those of all pairs") {
  const Problem problem(random_sample({.people = 4000, .bundle_width = 0}, 33), false);
  Equations all = pairwise::equations_of(problem, options_for("pairwise", {}));
  all.deals.assign(2, {1});
  Equations blocked = all;
  blocked.deals.assign(2, {3});
  const auto estimate = [&](const Equations& equations) {
    return pairwise::linearise(equations, pairwise::find_root(equations, problem.start),
                               Eigen::MatrixXd::Identity(equations.unknowns(), 3), 0);
  };
  const pairwise::Linearised exact = estimate(all);
  const pairwise::Linearised near = estimate(blocked);
  for (int p = 0; p < 3; ++p) {
    const double error = exact.influence.col(p).norm();
    CHECK(near.value[p] != exact.value[p]);
    CHECK(near.value[p] == Approx(exact.value[p]).margin(0.4 * error));
    CHECK(near.influence.col(p).norm() == Approx(error).epsilon(0.1));
  }
}

TEST_CASE("An interval with an error of scale holds the values that the estimate does not reject") {
  const Eigen::VectorXd influence = Eigen::VectorXd::LinSpaced(2000, -0.004, 0.004);
  for (const double value : {-3.0, 0.1, 0.5}) {
    const Estimate plain = pairwise::estimate_of(value, influence, 0.95);
    const Estimate wide = pairwise::estimate_of(value, influence, 0.95, 0.2);
    const double t = (plain.upper - value) / plain.standard_error;
    for (const double end : {wide.lower, wide.upper}) {
      CHECK(std::abs(value - end) == Approx(t * std::hypot(plain.standard_error, 0.2 * end)));
    }
    CHECK((wide.lower * wide.upper > 0) == (wide.p_value < 0.05));
  }
}

TEST_CASE("Satterthwaite's degrees of freedom fall when one cluster dominates") {
  Eigen::VectorXd influence = Eigen::VectorXd::Ones(40);
  influence.tail(20) *= -1;
  CHECK(pairwise::degrees_of_freedom(influence) == 39);
  influence[0] = 1e6;
  CHECK(pairwise::degrees_of_freedom(influence) == Approx(2 * 40.0 / 39));
}

TEST_CASE("A weighted quantile is that of the repeated values") {
  Stream stream = fit_stream();
  Eigen::VectorXd values(50);
  Eigen::VectorXd weights(50);
  std::vector<double> repeated;
  for (int i = 0; i < values.size(); ++i) {
    values[i] = static_cast<double>(stream.below(30));
    weights[i] = static_cast<double>(stream.below(4));
    repeated.insert(repeated.end(), static_cast<std::size_t>(weights[i]), values[i]);
  }
  std::ranges::sort(repeated);
  for (std::size_t rank = 1; rank <= repeated.size(); ++rank) {
    const double share = static_cast<double>(rank) / static_cast<double>(repeated.size());
    CHECK(weighted_quantile(values, 0.1 * weights, share) == repeated[rank - 1]);
  }
}

}  // namespace bundlesim::testing::pairwise_equations
