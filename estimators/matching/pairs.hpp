#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "estimators/matching/plan.hpp"
#include "estimators/numeric/columns.hpp"

namespace bundlesim {

/// The pairs that can count in a step: one member chose the term's goods and the other did not, and
/// they agree in the variables that are matched exactly. A unit is a row of the sample in one term.
/// Units are so ordered that each chooser's partners lie side by side.
struct Pairs {
  Pairs(const Sample& sample, const StepPlan& plan);

  /// One chooser, paired with `count` units from `first`.
  struct Run {
    int term;
    int chooser;
    int first;
    int count;
  };

  int units() const { return static_cast<int>(row.size()); }
  /// The free coefficients.
  int dimension() const { return z.count() - 1; }
  /// Pairs are numbered run by run.
  std::size_t number(int chooser, int other) const { return origin[chooser] + other; }

  /// Threads take batches of runs that do not depend on the number of threads.
  std::size_t batches() const { return batch_start.size() - 1; }
  void for_each_batch(const std::function<void(std::size_t, std::span<const Run>)>& visit) const;

  /// Each unit's index at θ.
  std::vector<double> index_at(const Point& theta) const;

  // For each unit:
  std::vector<int> row;
  std::vector<int> person;
  std::vector<std::ptrdiff_t> origin;
  /// The covariates of its term's index.
  Columns<double> z;

  /// Term t has the units from term_start[t] up to term_start[t + 1].
  std::vector<int> term_start{0};
  std::vector<Run> runs;
  std::vector<std::size_t> batch_start{0};
  std::size_t count = 0;
};

}  // namespace bundlesim
