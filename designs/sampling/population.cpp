#include "designs/sampling/population.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/sample.hpp"

namespace bundlesim {

Population::Population(const Process& process, int people, const Stream& stream)
    : process_(process),
      draws_(process, stream),
      leaving_(stream.fork("design attrition")),
      recording_(stream.fork("design observed")) {
  draw_next(people);
}

void Population::draw_next(int people) {
  histories_ = draws_.next(people);
  derive(false, {});
  const auto dynamic = [](const UtilityTerm& term) { return term.utility.dynamic; };
  if (std::ranges::any_of(process_.terms, dynamic) ||
      std::ranges::any_of(process_.variables, &Variable::dynamic)) {
    const std::size_t periods = histories_.periods;
    for (std::size_t t = 0; t < periods; ++t) {
      derive(true, {t, periods});
      choose({t, periods});
    }
  } else {
    choose({});
  }
  record();
}

void Population::derive(bool dynamic, RowSlice rows) {
  const Evaluator evaluator(process_, histories_);
  for (std::size_t v = 0; v < process_.variables.size(); ++v) {
    const Variable& variable = process_.variables[v];
    if (variable.expression() == nullptr || variable.dynamic() != dynamic) continue;
    Columns& columns = histories_.values[v];
    for (int c = 0; c < std::ssize(columns); ++c) {
      evaluator.evaluate(*variable.expression(), variable.per, c, columns[c], rows);
    }
  }
}

void Population::choose(RowSlice rows) {
  Columns total = Evaluator(process_, histories_).total_utilities(rows);
  std::vector<GoodSet>& best = histories_.choices;
  std::vector<double>& greatest = total[0];
  for (GoodSet choice = 1; choice < total.size(); ++choice) {
    for (std::size_t row = rows.first; row < best.size(); row += rows.step) {
      // Without a branch, which would be mispredicted half of the time.
      best[row] = std::max(best[row], choice * (total[choice][row] > greatest[row]));
      greatest[row] = std::max(greatest[row], total[choice][row]);
    }
  }
}

std::vector<bool> Population::events(const Expression& chance, Stream& stream) const {
  std::vector<double> probabilities(histories_.rows());
  Evaluator(process_, histories_).evaluate(chance, Per::kPerson, 0, probabilities);
  std::vector<bool> happens;
  happens.reserve(probabilities.size());
  for (const double p : probabilities) {
    if (p < 0 || p > 1) {
      chance.formula.node().fail(fmt::format("a probability is from 0 to 1, not {:.4g}", p));
    }
    happens.push_back(stream.uniform() < p);
  }
  return happens;
}

void Population::record() {
  std::vector<bool> leaves;
  std::vector<bool> seen;
  if (process_.attrition) leaves = events(*process_.attrition, leaving_);
  if (process_.observed) seen = events(*process_.observed, recording_);
  recorded_.clear();
  int first = 0;
  for (const int length : histories_.lengths) {
    for (int row = first; row < first + length; ++row) {
      if (seen.empty() || seen[row]) recorded_.push_back(row);
      if (!leaves.empty() && leaves[row]) break;
    }
    first += histories_.periods;
  }
}

int Population::observe(Sample& sample, int first_person) const {
  const int first = sample.first_row[first_person];
  const int count = static_cast<int>(recorded_.size());
  const auto copy = [&](VariableColumn from, double sign, Eigen::MatrixXd& to, int column) {
    const std::vector<double>& values = histories_[from];
    for (int i = 0; i < count; ++i) to(first + i, column) = sign * values[recorded_[i]];
  };
  for (const UtilityTerm& term : process_.terms) {
    if (!term.index) continue;
    const std::vector<VariableColumn> regressors = process_.regressors(term);
    for (int k = 0; k < std::ssize(term.covariates); ++k) {
      copy(regressors[k], k == 0 ? term.coefficients[0] : 1, sample.x[*term.index], k);
    }
  }
  for (int k = 0; k < std::ssize(process_.common); ++k) {
    copy({process_.common[k], 0}, 1, sample.common, k);
  }
  for (int k = 0; k < std::ssize(process_.extra); ++k) copy(process_.extra[k], 1, sample.extra, k);
  int people = first_person;
  const int periods = histories_.periods;
  for (int i = 0; i < count; ++i) {
    sample.choice[first + i] = histories_.choices[recorded_[i]];
    if (i + 1 == count || recorded_[i + 1] / periods != recorded_[i] / periods) {
      sample.first_row[++people] = first + i + 1;
    }
  }
  return people;
}

Sample draw_sample(const Process& process, int people, const Stream& stream,
                   const std::function<void(const Population&)>& visit) {
  check_sample_size(process.layout, people);
  constexpr int kLeastTries = 10'000;
  constexpr int kMostTriesForOne = 200;
  const int batch = people_within(process, kBatchNumbers);
  Sample sample = blank_sample(process.layout, people);
  Population population(process, std::min(batch, people), stream);
  std::int64_t tried = 0;
  int found = 0;
  while (true) {
    tried += std::ssize(population.histories().lengths);
    found = population.observe(sample, found);
    if (visit) visit(population);
    if (found == people) break;
    if (process.observed && tried >= kLeastTries && found < tried / kMostTriesForOne) {
      process.observed->formula.node().fail(
          fmt::format("only {} of {} people are ever observed", found, tried));
    }
    population.draw_next(std::min(batch, people - found));
  }
  if (const int rows = sample.first_row.back(); rows < sample.rows()) {
    for (Eigen::MatrixXd& x : sample.x) x.conservativeResize(rows, Eigen::NoChange);
    sample.common.conservativeResize(rows, Eigen::NoChange);
    sample.extra.conservativeResize(rows, Eigen::NoChange);
    sample.choice.resize(rows);
  }
  return sample;
}

}  // namespace bundlesim
