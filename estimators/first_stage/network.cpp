#include "estimators/first_stage/network.hpp"

#include <algorithm>
#include <boost/random/normal_distribution.hpp>
#include <cmath>
#include <numeric>

#include "estimators/first_stage/backprop.hpp"
#include "estimators/inference/resamples.hpp"
#include "estimators/numeric/parallel.hpp"

namespace bundlesim {
namespace {

Chunks to_chunks(const Eigen::MatrixXd& x, const std::vector<int>& rows) {
  Chunks chunks(static_cast<int>(rows.size()), static_cast<int>(x.cols()));
  for (int k = 0; k < x.cols(); ++k) {
    for (int i = 0; i < std::ssize(rows); ++i) chunks(i, k) = static_cast<float>(x(rows[i], k));
  }
  return chunks;
}

/// Riedmiller and Braun's resilient propagation, with weight backtracking.
void train(Network& network, const Chunks& inputs, const Chunks& targets,
           const NetworkSettings& settings) {
  constexpr float kLargestStep = 0.1F;
  Eigen::Map<Eigen::ArrayXf> weights(network.weights.data(), std::ssize(network.weights));
  Eigen::ArrayXf gradient(weights.size());
  Eigen::ArrayXf steps = Eigen::ArrayXf::Constant(weights.size(), kLargestStep);
  Eigen::ArrayXf signs = Eigen::ArrayXf::Zero(weights.size());
  Eigen::ArrayXf agreement = signs;
  for (int epoch = 0; epoch < settings.epochs; ++epoch) {
    network_gradient(network, inputs, targets, gradient.data());
    if ((gradient.abs() < static_cast<float>(settings.threshold)).all()) return;
    gradient = gradient.sign();
    agreement = gradient * signs;
    // By arithmetic, since branches here could not be predicted. Where a derivative's sign has
    // turned, its last step is taken back, and the next epoch starts it afresh.
    const auto turned = (-agreement).max(0.0F);
    const auto factor = 0.5F * turned + 1.2F * agreement.max(0.0F) + (1 - agreement.abs());
    weights -= gradient * turned * steps;
    steps = (steps * factor).max(1e-10F).min(kLargestStep);
    signs = gradient * (1 - turned);
    weights -= signs * steps;
  }
}

/// One network's targets, and how its outputs add to the fit.
struct Task {
  Eigen::MatrixXd targets;
  int first_choice;
  double sign;
};

std::vector<Task> tasks_of(const Regression& regression, NetworkSettings::Outputs outputs) {
  if (outputs == NetworkSettings::Outputs::kDifference) return {{regression.outcome(), 0, 1}};
  std::vector<Task> tasks;
  if (outputs == NetworkSettings::Outputs::kChange) {
    const Eigen::MatrixXd change = regression.outcome();
    for (int d = 0; d < change.cols(); ++d) tasks.push_back({change.col(d), d, 1});
    return tasks;
  }
  double sign = 1;
  for (const Eigen::MatrixXd& chosen : regression.indicators) {
    const int width =
        outputs == NetworkSettings::Outputs::kSeparate ? 1 : static_cast<int>(chosen.cols());
    for (int d = 0; d < chosen.cols(); d += width)
      tasks.push_back({chosen.middleCols(d, width), d, sign});
    sign = -sign;
  }
  return tasks;
}

/// Trains on some rows, and returns the fit in others.
Eigen::MatrixXd predict(const Regression& regression, const NetworkSettings& settings,
                        const std::vector<int>& training, const std::vector<int>& wanted,
                        const Stream& stream) {
  const Eigen::MatrixXd x =
      settings.standardise ? regression.standardised(settings.scale) : regression.features;
  const Chunks inputs = to_chunks(x, training);
  const Chunks queries = to_chunks(x, wanted);
  const std::vector<Task> tasks = tasks_of(regression, settings.outputs);
  const int rows = static_cast<int>(wanted.size());
  std::vector<Chunks> outputs;
  for (int start = 0; start < settings.starts; ++start) {
    for (const Task& task : tasks)
      outputs.emplace_back(rows, static_cast<int>(task.targets.cols()));
  }
  in_parallel(std::size_t{0}, outputs.size(), [&](std::size_t job) {
    const Task& task = tasks[job % tasks.size()];
    std::vector<int> sizes(settings.layers + 2, settings.units);
    sizes.front() = static_cast<int>(x.cols());
    sizes.back() = static_cast<int>(task.targets.cols());
    Network network(sizes);
    Stream own = stream.fork("network", job);
    boost::random::normal_distribution<double> normal;
    for (float& weight : network.weights) weight = static_cast<float>(normal(own));
    train(network, inputs, to_chunks(task.targets, training), settings);
    network_outputs(network, queries, outputs[job]);
  });
  Eigen::MatrixXd fitted = Eigen::MatrixXd::Zero(rows, regression.indicators[0].cols());
  for (std::size_t job = 0; job < outputs.size(); ++job) {
    const Task& task = tasks[job % tasks.size()];
    for (int d = 0; d < task.targets.cols(); ++d) {
      for (int i = 0; i < rows; ++i)
        fitted(i, task.first_choice + d) += task.sign * outputs[job](i, d);
    }
  }
  return fitted / settings.starts;
}

}  // namespace

Eigen::MatrixXd network_fit(const Regression& regression, const NetworkSettings& settings,
                            const Stream& stream) {
  std::vector<int> all(regression.rows());
  std::iota(all.begin(), all.end(), 0);
  return predict(regression, settings, all, all, stream);
}

int cross_validated_units(const Regression& regression, NetworkSettings settings,
                          const Stream& stream) {
  constexpr int kFolds = 5;
  const std::vector<int> rank = shuffled_people(stream.fork("folds"), regression.person.back() + 1);
  const Eigen::MatrixXd outcome = regression.outcome();
  int best = settings.units;
  double least = HUGE_VAL;
  for (const int units : {2, 3, 5, 8}) {
    settings.units = units;
    double error = 0;
    for (int fold = 0; fold < kFolds; ++fold) {
      std::vector<int> training;
      std::vector<int> held;
      for (int row = 0; row < regression.rows(); ++row) {
        (rank[regression.person[row]] % kFolds == fold ? held : training).push_back(row);
      }
      error += (predict(regression, settings, training, held, stream.fork("fold", fold)) -
                outcome(held, Eigen::indexing::all))
                   .squaredNorm();
    }
    if (error < least) best = units;
    least = std::min(least, error);
  }
  return best;
}

}  // namespace bundlesim
