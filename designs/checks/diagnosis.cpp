#include "designs/checks/diagnosis.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <climits>
#include <cmath>

#include "designs/checks/assumptions.hpp"
#include "designs/checks/counterfactual.hpp"
#include "designs/checks/identification.hpp"
#include "designs/json_design.hpp"
#include "designs/language/unused.hpp"
#include "designs/sampling/disclosure.hpp"
#include "designs/sampling/population.hpp"
#include "numerics/moments.hpp"
#include "numerics/quantiles.hpp"

namespace bundlesim {
namespace {

/// A trial sample has this many rows, unless its variables would then hold more numbers than this.
constexpr int kTrialRows = 40'000;
constexpr std::size_t kTrialNumbers = 1 << 24;

struct TrialColumn {
  /// In the sample, or "" if it is unobserved.
  std::string name;
  /// In the design, such as "x1[2]", or "".
  std::string label;
  /// Shared by the columns that hold one variable for different goods or bundles.
  std::string family;
  bool discrete = false;
  std::span<const double> values;
};

/// A large sample of a design, from a stream that no study uses.
struct Trial {
  explicit Trial(const Design& design)
      : written(dynamic_cast<const JsonDesign*>(&design)),
        people(std::min(
            kTrialRows / design.layout().periods,
            written != nullptr ? people_within(written->process(), kTrialNumbers) : INT_MAX)),
        stream(0, design.name(), people, 0),
        drawn(disclose(design, people, stream, Detail::kVariables)) {}

  /// The covariates, then the other variables.
  std::vector<TrialColumn> columns() const {
    const Layout& layout = drawn.sample.layout;
    std::vector<TrialColumn> all;
    const auto add = [&](const std::vector<Covariate>& covariates, const Eigen::MatrixXd& x,
                         const char* kind) {
      for (int k = 0; k < x.cols(); ++k) {
        all.push_back({covariates[k].name, "", fmt::format("{} {}", kind, k),
                       covariates[k].discrete, column_of(x, k)});
      }
    };
    for (int i = 0; i < layout.index_count(); ++i) {
      add(layout.indices[i].covariates, drawn.sample.x[i], i < layout.goods ? "good" : "bundle");
    }
    add(layout.common, drawn.sample.common, "common");
    add(layout.extra, drawn.sample.extra, "extra");
    if (written == nullptr) return all;

    const Process& process = written->process();
    std::vector<VariableColumn> origins = process.covariates();
    origins.insert(origins.end(), process.extra.begin(), process.extra.end());
    for (const VariableColumn which : process.unobserved()) origins.push_back(which);
    for (const NamedColumn& column : drawn.unobserved) all.emplace_back().values = column.values;
    for (std::size_t c = 0; c < all.size(); ++c) {
      all[c].label = process.label(origins[c]);
      all[c].family = process.variables[origins[c].variable].name;
      all[c].discrete = process.variables[origins[c].variable].discrete;
    }
    return all;
  }

  /// That of a column with itself a period earlier.
  double serial_correlation(std::span<const double> values) const {
    const std::vector<int>& first_row = drawn.sample.first_row;
    std::vector<double> later;
    std::vector<double> earlier;
    for (int person = 0; person < people; ++person) {
      for (int row = first_row[person] + 1; row < first_row[person + 1]; ++row) {
        if (!drawn.periods.empty() && drawn.periods[row] != drawn.periods[row - 1] + 1) continue;
        later.push_back(values[row]);
        earlier.push_back(values[row - 1]);
      }
    }
    return correlation_of(later, earlier);
  }

  const JsonDesign* written;
  int people;
  Stream stream;
  Disclosure drawn;
};

std::vector<Moments> trial_moments(const Trial& trial) {
  const std::vector<TrialColumn> columns = trial.columns();
  std::vector<Moments> moments;
  for (const TrialColumn& column : columns) {
    Moments& m = moments.emplace_back();
    m.observed = !column.name.empty();
    const bool both = m.observed && !column.label.empty() && column.label != column.name;
    m.name = both ? column.name + " = " + column.label : m.observed ? column.name : column.label;
    m.discrete = column.discrete;
    m.mean = mean_of(column.values);
    m.sd = sd_of(column.values);
    m.min = std::ranges::min(column.values);
    m.median = quantile_of({column.values.begin(), column.values.end()}, 0.5, QuantileRank::kWhole);
    m.max = std::ranges::max(column.values);
    const TrialColumn& first = *std::ranges::find(columns, column.family, &TrialColumn::family);
    if (&first != &column) m.across_goods = correlation_of(column.values, first.values);
    m.across_periods = trial.serial_correlation(column.values);
  }
  return moments;
}

void warn_of_formulas(const Trial& trial, std::vector<std::string>& warnings) {
  const Process& process = trial.written->process();
  // A drift in the errors takes more people to see, and few designs can have one.
  const bool timed = std::ranges::any_of(process.terms, [&](const UtilityTerm& term) {
    return !process.pool && reach_of(process, term.utility, term.column).timed;
  });
  const Population many(process, trial.people * (timed ? 2 : 1), trial.stream);
  const Population few(process, std::max(trial.people / 40, 200), trial.stream);
  warn_of_utilities(process, many.histories(), few.histories(), warnings);
  warn_of_errors(process, many.histories(), warnings);
  warn_of_feedback(process, few.histories(), warnings);
  for (const Index& index : process.layout.indices) {
    if (process.offers_together(index.goods)) continue;
    warnings.push_back(
        fmt::format("no set that is offered holds {}, so the coefficients of its "
                    "covariates are not identified",
                    good_label(process.layout, index.goods)));
  }
  constexpr double kTooMuchForOne = 0.1;
  for (const auto& [name, mean] : trial.written->means()) {
    if (mean.largest_share < kTooMuchForOne) continue;
    warnings.push_back(
        fmt::format("the true {} rests on a few extreme people of a large draw; its "
                    "mean may not exist, and its error may be larger than stated",
                    name));
  }
  const Blueprint& blueprint = trial.written->blueprint();
  if (process.pool) {
    const std::vector<std::string> suspects = suspect_columns(*process.pool, blueprint);
    warnings.insert(warnings.end(), suspects.begin(), suspects.end());
  }
  for (const std::string& name : unused_names(blueprint)) {
    if (blueprint.inherited_constants.contains(name) || blueprint.former_covariates.contains(name))
      continue;
    warnings.push_back(fmt::format("no formula or covariate uses '{}'", name));
  }
}

}  // namespace

std::string choice_label(GoodSet choice) {
  return choice == 0 ? "none" : fmt::format("{}", fmt::join(set_name(choice), "+"));
}

Diagnosis diagnose_design(const Design& design) {
  const Trial trial(design);
  const Sample& sample = trial.drawn.sample;
  Diagnosis result;
  result.people = trial.people;
  result.rows = sample.rows();
  for (int choice = 0; choice < sample.layout.choices(); ++choice) {
    result.shares.push_back(1.0 * std::ranges::count(sample.choice, choice) / sample.rows());
  }
  result.moments = trial_moments(trial);
  if (trial.written != nullptr) result.not_offered = trial.written->process().not_offered;
  warn_of_rare_choices(sample, result.not_offered, result.warnings);
  const bool resamples = trial.written != nullptr && trial.written->process().pool;
  warn_of_covariates(sample, resamples ? Pool::kFewValues : 20, result.warnings);
  if (trial.written != nullptr) {
    warn_of_formulas(trial, result.warnings);
  } else {
    warn_of_falling_choices(sample, result.warnings);
  }
  return result;
}

CrossCorrelations cross_correlations(const Design& design) {
  const Trial trial(design);
  std::vector<TrialColumn> columns = trial.columns();
  CrossCorrelations result;
  result.complete = columns.size() <= CrossCorrelations::kMostColumns;
  if (!result.complete) columns.resize(CrossCorrelations::kMostColumns);
  std::vector<Eigen::VectorXd> centred;
  centred.reserve(columns.size());
  for (TrialColumn& column : columns) {
    centred.emplace_back(deviations(column.values).normalized());
    if (column.label.empty()) column.label = column.name;
  }
  // 4.5 standard errors of a correlation, rounded up to hundredths.
  result.floor = std::ceil(450 / std::sqrt(trial.people)) / 100;
  for (std::size_t a = 0; a < columns.size(); ++a) {
    for (std::size_t b = a + 1; b < columns.size(); ++b) {
      if (columns[a].family == columns[b].family) continue;
      const double value = centred[a].dot(centred[b]);
      if (std::abs(value) < result.floor) continue;
      result.pairs.push_back({columns[a].label, columns[b].label, value});
    }
  }
  std::stable_sort(result.pairs.begin(), result.pairs.end(), [](const auto& a, const auto& b) {
    return std::abs(a.value) > std::abs(b.value);
  });
  return result;
}

}  // namespace bundlesim
