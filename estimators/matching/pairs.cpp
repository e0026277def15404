#include "estimators/matching/pairs.hpp"

#include <algorithm>
#include <numeric>

#include "estimators/numeric/parallel.hpp"

namespace bundlesim {
namespace {

constexpr std::size_t kBatchPairs = 16384;

/// Adds the units and runs of one term.
class TermPairer {
 public:
  TermPairer(const Sample& sample, const Term& term, Pairs& pairs)
      : sample_(sample), goods_(sample.layout.indices[term.index].goods), pairs_(pairs) {
    for (const Matched& variable : term.exact) exact_.push_back(values_of(sample, variable, {}));
  }

  /// Pairs the rows from `first` up to `end` among themselves.
  void add_rows(int first, int end) {
    rows_.resize(end - first);
    std::iota(rows_.begin(), rows_.end(), first);
    std::ranges::sort(rows_, [&](int a, int b) {
      if (const int order = compare_cells(a, b)) return order < 0;
      return chose(a) != chose(b) ? chose(a) : a < b;
    });
    for (auto cell = rows_.begin(); cell != rows_.end();) {
      const auto next =
          std::find_if(cell, rows_.end(), [&](int row) { return compare_cells(*cell, row) != 0; });
      add_cell({cell, next});
      cell = next;
    }
  }

 private:
  bool chose(int row) const { return contains(sample_.choice[row], goods_); }

  int compare_cells(int a, int b) const {
    for (const Eigen::VectorXd& values : exact_) {
      if (values[a] != values[b]) return values[a] < values[b] ? -1 : 1;
    }
    return 0;
  }

  void add_cell(std::span<const int> rows) {
    const auto choosers =
        static_cast<int>(std::ranges::count_if(rows, [&](int r) { return chose(r); }));
    const int others = static_cast<int>(rows.size()) - choosers;
    if (choosers == 0 || others == 0) return;
    const int start = pairs_.units();
    const int term = static_cast<int>(pairs_.term_start.size()) - 1;
    pairs_.row.insert(pairs_.row.end(), rows.begin(), rows.end());
    pairs_.origin.resize(pairs_.row.size());
    for (int unit = start; unit < start + choosers; ++unit) {
      pairs_.runs.push_back({term, unit, start + choosers, others});
      pairs_.origin[unit] = static_cast<std::ptrdiff_t>(pairs_.count) - (start + choosers);
      pairs_.count += others;
      if (pairs_.count / kBatchPairs != (pairs_.count - others) / kBatchPairs) {
        pairs_.batch_start.push_back(pairs_.runs.size());
      }
    }
  }

  const Sample& sample_;
  GoodSet goods_;
  Pairs& pairs_;
  std::vector<Eigen::VectorXd> exact_;
  std::vector<int> rows_;
};

}  // namespace

Pairs::Pairs(const Sample& sample, const StepPlan& plan) {
  for (const Term& term : plan) {
    TermPairer pairer(sample, term, *this);
    if (sample.layout.panel()) {
      for (int i = 0; i < sample.people(); ++i) {
        pairer.add_rows(sample.first_row[i], sample.first_row[i + 1]);
        person.resize(row.size(), i);
      }
    } else {
      pairer.add_rows(0, sample.rows());
      person = row;
    }
    term_start.push_back(units());
  }
  batch_start.push_back(runs.size());

  z = Columns<double>(units(), sample.layout.width(plan.front().index));
  for (std::size_t t = 0; t < plan.size(); ++t) {
    const Eigen::MatrixXd& x = sample.x[plan[t].index];
    for (int k = 0; k < z.count(); ++k) {
      for (int unit = term_start[t]; unit < term_start[t + 1]; ++unit) z[k][unit] = x(row[unit], k);
    }
  }
}

void Pairs::for_each_batch(
    const std::function<void(std::size_t, std::span<const Run>)>& visit) const {
  in_parallel(std::size_t{0}, batches(), [&](std::size_t b) {
    visit(b, std::span(runs).subspan(batch_start[b], batch_start[b + 1] - batch_start[b]));
  });
}

std::vector<double> Pairs::index_at(const Point& theta) const {
  std::vector<double> index(z[0], z[0] + units());
  for (int k = 0; k < dimension(); ++k) {
    for (int unit = 0; unit < units(); ++unit) index[unit] += theta[k] * z[k + 1][unit];
  }
  return index;
}

}  // namespace bundlesim
