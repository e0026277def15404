#include <algorithm>
#include <cmath>

#include "estimators/first_stage/backprop.hpp"
#include "estimators/first_stage/nadaraya_watson.hpp"
#include "estimators/first_stage/neighbours.hpp"
#include "estimators/first_stage/network.hpp"
#include "estimators/numeric/kernel.hpp"
#include "tests/estimators/fixtures.hpp"
#include "tests/estimators/literal.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

/// Half the squared error of a network, in doubles.
double literal_network_error(const std::vector<int>& sizes, const std::vector<double>& weights,
                             Chunks& inputs, Chunks& targets, int rows) {
  double error = 0;
  for (int row = 0; row < rows; ++row) {
    std::vector<double> values(sizes[0]);
    for (int k = 0; k < sizes[0]; ++k) values[k] = inputs(row, k);
    const double* weight = weights.data();
    for (std::size_t layer = 1; layer < sizes.size(); ++layer) {
      std::vector<double> next(sizes[layer]);
      for (double& unit : next) {
        for (const double value : values) unit += *weight++ * value;
        unit += *weight++;
        if (layer + 1 < sizes.size()) unit = 1 / (1 + std::exp(-unit));
      }
      values = next;
    }
    for (int k = 0; k < sizes.back(); ++k) error += std::pow(values[k] - targets(row, k), 2) / 2;
  }
  return error;
}

/// Gives each choice the same probability, whatever the covariates.
Sample noise_sample(int people) {
  Sample sample = random_sample({.people = people}, 12);
  Stream stream = fit_stream();
  for (GoodSet& choice : sample.choice) choice = stream.below(4);
  return sample;
}

}  // namespace

TEST_CASE("Nadaraya-Watson is the literal weighted mean") {
  const int order = GENERATE(2, 4, 6);
  const Shape shape =
      GENERATE(Shape{.people = 37, .ties = true}, Shape{.people = 13, .goods = 3, .periods = 3});
  const Regression regression(random_sample(shape, 13));
  const Eigen::MatrixXd& x = regression.features;
  const Eigen::MatrixXd y = regression.outcome();
  KernelSmoother smoother = rule_of_thumb(regression, order, 3);
  smoother.family = static_cast<KernelFamily>(GENERATE(0, 1, 2, 3));
  const Kernel kernel(order, smoother.family);
  Eigen::MatrixXd expected = Eigen::MatrixXd::Zero(y.rows(), y.cols());
  for (int i = 0; i < x.rows(); ++i) {
    double total = 0;
    for (int m = 0; m < x.rows(); ++m) {
      double weight = 1;
      for (int k = 0; k < x.cols(); ++k) {
        const double h = smoother.bandwidths[k];
        weight *= regression.covariates[k].discrete
                      ? (x(i, k) == x(m, k) ? 1 - h : h)
                      : literal_kernel(order, (x(i, k) - x(m, k)) / h, kernel.taper, kernel.reach);
      }
      total += weight;
      expected.row(i) += weight * y.row(m);
    }
    expected.row(i) /= total;
  }
  for_each_target(
      [&] { CHECK((nadaraya_watson(regression, smoother) - expected).norm() < 1e-10); });
}

TEST_CASE("Nearest neighbours average the nearest rows") {
  Sample sample = random_sample({.people = 5, .good_width = 1, .bundle_width = 0, .common = 0}, 14);
  sample.x[0].col(0) << 0, 1, 3, 7, 20;
  sample.x[1].setOnes();
  sample.choice = {0, 1, 1, 3, 3};
  const Eigen::MatrixXd fitted = nearest_neighbours(Regression(sample), 2);
  CHECK(fitted.col(1) == Eigen::Vector<double, 5>(0.5, 0.5, 1, 0.5, 0));
  CHECK(nearest_neighbours(Regression(sample), 99)(0, 3) == Approx(0.4));
}

TEST_CASE("Robust standardising leaves the other rows as they were without the outlier") {
  Sample sample = random_sample({.people = 200}, 14);
  const Eigen::MatrixXd clean = Regression(sample).standardised(Scale::kRobust);
  sample.common(0, 0) = 9999;
  const Eigen::MatrixXd spoilt = Regression(sample).standardised(Scale::kRobust);
  CHECK((spoilt - clean).bottomRows(199).cwiseAbs().maxCoeff() < 0.15);
}

TEST_CASE("Cross-validation smooths more where the choices are noise") {
  const Regression signal(random_sample({.people = 300}, 12));
  const Regression noise(noise_sample(300));
  CHECK(cross_validated_neighbours(noise) > 2 * cross_validated_neighbours(signal));
  const auto bandwidth = [](const Regression& regression) {
    return cross_validated(regression, rule_of_thumb(regression, 2, 1.06)).bandwidths[0];
  };
  CHECK(bandwidth(noise) > 2 * bandwidth(signal));
  CHECK(cross_validated_units(noise, {.outputs = NetworkSettings::Outputs::kPeriod, .epochs = 300},
                              fit_stream()) == 2);
}

TEST_CASE("The network's gradient is the derivative of the literal error") {
  const std::vector<int> sizes =
      GENERATE(std::vector{14, 3, 3, 1}, std::vector{6, 5, 4}, std::vector{1, 2, 7, 1, 8});
  const int rows = 141;
  Stream stream = fit_stream();
  const auto draw = [&] { return static_cast<float>(4 * stream.uniform() - 2); };
  Chunks inputs(rows, sizes.front());
  Chunks targets(rows, sizes.back());
  for (int row = 0; row < rows; ++row) {
    for (int k = 0; k < sizes.front(); ++k) inputs(row, k) = draw() * (row == 0 ? 1000.0F : 1.0F);
    for (int k = 0; k < sizes.back(); ++k) targets(row, k) = draw();
  }
  Network network(sizes);
  std::ranges::generate(network.weights, draw);
  std::vector<double> expected;
  for (std::size_t w = 0; w < network.weights.size(); ++w) {
    std::vector<double> weights(network.weights.begin(), network.weights.end());
    weights[w] += 1e-6;
    const double above = literal_network_error(sizes, weights, inputs, targets, rows);
    weights[w] -= 2e-6;
    expected.push_back((above - literal_network_error(sizes, weights, inputs, targets, rows)) /
                       2e-6);
  }
  for_each_target([&] {
    std::vector<float> gradient(expected.size());
    network_gradient(network, inputs, targets, gradient.data());
    for (std::size_t w = 0; w < expected.size(); ++w)
      CHECK(gradient[w] == Approx(expected[w]).epsilon(2e-5).margin(1e-3));
  });
}

TEST_CASE("Networks of each layout explain much of a panel's changes of choice") {
  using Outputs = NetworkSettings::Outputs;
  const Outputs outputs =
      GENERATE(Outputs::kSeparate, Outputs::kPeriod, Outputs::kDifference, Outputs::kChange);
  const Regression regression(random_sample({.people = 600, .periods = 2}, 15));
  const Eigen::MatrixXd fitted =
      network_fit(regression, {.outputs = outputs, .epochs = 400, .starts = 2}, fit_stream());
  CHECK((fitted - regression.outcome()).squaredNorm() < 0.7 * regression.outcome().squaredNorm());
}

TEST_CASE("A network whose derivatives are all under the threshold is not trained") {
  const Regression regression(random_sample({.people = 100, .periods = 2}, 15));
  const Eigen::MatrixXd untrained = network_fit(regression, {.epochs = 0}, fit_stream());
  CHECK(network_fit(regression, {.threshold = 1e6}, fit_stream()) == untrained);
  CHECK(network_fit(regression, {.epochs = 5}, fit_stream()) != untrained);
}

}  // namespace bundlesim::testing
