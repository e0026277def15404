#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "designs/checks/assumptions.hpp"
#include "designs/checks/counterfactual.hpp"
#include "numerics/moments.hpp"
#include "numerics/quantiles.hpp"

namespace bundlesim {
namespace {

// A term's errors are found by working out its utility with every row's covariates set alike. They
// and the regressors are reduced to ranks, so that no tail can decide a test. The tests then ask
// whether the level or spread of the errors moves with that of a regressor, or with the period.

/// A statistic beyond this many standard errors arises by chance about twice in a million tests.
constexpr double kBeyondChance = 4.75;
constexpr double kSlightCorrelation = 0.02;

/// The t ratio of the mean of independent terms.
class MeanTest {
 public:
  void add(double term) {
    sum_ += term;
    squares_ += term * term;
  }
  double ratio() const { return squares_ > 0 ? std::abs(sum_) / std::sqrt(squares_) : 0; }

 private:
  double sum_ = 0;
  double squares_ = 0;
};

/// The log odds of a column's ranks, which show its level, and their sizes, which show its spread.
using Features = std::array<std::vector<double>, 2>;

Features features_of(std::vector<double> values) {
  // Ranks would make much of the rounding errors in a column that is constant.
  const double grain = 1e-10 * std::abs(quantile_of(values, 0.5, QuantileRank::kWhole)) + 1e-13;
  for (double& value : values) value = std::round(value / grain);
  Features features = {mid_ranks(values), {}};
  for (double& score : features[0]) {
    const double share = score / static_cast<double>(values.size());
    score = std::log(share / (1 - share));
    features[1].push_back(std::abs(score));
  }
  return features;
}

/// The period, from 0, whose distribution differs most clearly from the first's, or 0 if none does.
int drifting_period(const Features& features, const Histories& people) {
  int found = 0;
  double clearest = kBeyondChance;
  for (const std::vector<double>& feature : features) {
    // The first of these pools the later periods, for a slight change that lasts.
    std::vector<MeanTest> tests(people.periods);
    const double* own = feature.data();
    for (const int length : people.lengths) {
      double sum = 0;
      for (int t = 1; t < length; ++t) {
        tests[t].add(own[t] - own[0]);
        sum += own[t] - own[0];
      }
      tests[0].add(sum);
      own += people.periods;
    }
    const auto best =
        std::ranges::max_element(tests.begin() + 1, tests.end(), {}, &MeanTest::ratio);
    const double ratio = std::max(best->ratio(), tests[0].ratio());
    if (ratio <= clearest) continue;
    clearest = ratio;
    found = static_cast<int>(best - tests.begin());
  }
  return found;
}

std::string period_summary(const std::vector<double>& values, const Histories& people, int t) {
  std::vector<double> own;
  for (std::size_t person = 0; person < people.lengths.size(); ++person) {
    if (t < people.lengths[person]) own.push_back(values[person * people.periods + t]);
  }
  const double mean = mean_of(own);
  return fmt::format("mean {:.2f} and sd {:.2f} in period {}", std::abs(mean) < 0.005 ? 0 : mean,
                     sd_of(own), t + 1);
}

/// Names the first variable behind the errors that drifts itself, if one does.
std::string drift_warning(const Process& process, const Histories& people, const UtilityTerm& term,
                          const Reach& reach) {
  std::string detail;
  std::string remedy;
  for (const VariableColumn which : reach.columns) {
    const Variable& variable = process.variables[which.variable];
    if (std::holds_alternative<Draw>(variable.rule)) continue;
    const int t = drifting_period(features_of(people[which]), people);
    if (t == 0) continue;
    detail =
        fmt::format(" ({} has {}, but {})", variable.name, period_summary(people[which], people, 0),
                    period_summary(people[which], people, t));
    const Expression* rule = variable.expression();
    if (rule != nullptr && std::ranges::count(rule->formula.names(), variable.name + ".lag") > 0) {
      remedy = R"(; for a stationary AR(1), give a distribution "correlation": {"ar1": 0.5})";
    }
    break;
  }
  return fmt::format(
      "the distribution of the errors of {} changes over time{}; the panel estimators assume that "
      "it does not{}",
      term_label(process, term), detail, remedy);
}

/// The variation that estimators use: about the mean in a cross-section, and in a panel from one
/// period to the next, less what everyone shares. It is 0 in the rows that have none. With
/// `earlier` at 1, it is the sum of the two periods in place of their difference.
std::vector<double> contrasts_of(const std::vector<double>& values, const Histories& people,
                                 double earlier = -1) {
  const int periods = people.periods;
  std::vector<double> result(values.size());
  for (int t = periods > 1 ? 1 : 0; t < periods; ++t) {
    std::vector<std::size_t> rows;
    double sum = 0;
    for (std::size_t person = 0; person < people.lengths.size(); ++person) {
      if (t >= people.lengths[person]) continue;
      const std::size_t row = rows.emplace_back(person * periods + t);
      result[row] = values[row] + (t > 0 ? earlier * values[row - 1] : 0);
      sum += result[row];
    }
    for (const std::size_t row : rows) result[row] -= sum / rows.size();
  }
  return result;
}

/// The correlation of two columns' contrasts, or 0 if it is small or could be chance.
double clear_correlation(const std::vector<double>& a, const std::vector<double>& b, int periods) {
  MeanTest test;
  for (std::size_t first = 0; first < a.size(); first += periods) {
    double sum = 0;
    for (std::size_t row = first; row < first + periods; ++row) sum += a[row] * b[row];
    test.add(sum);
  }
  const double correlation = correlation_of(a, b);
  return test.ratio() > kBeyondChance && std::abs(correlation) > kSlightCorrelation ? correlation
                                                                                    : 0;
}

/// What the errors' contrasts must not be correlated with: those of a regressor's level and of its
/// spread, and in a panel the sums of each.
Columns signals_of(const std::vector<double>& regressor, const Histories& people) {
  const Features features = features_of(regressor);
  Columns signals = {contrasts_of(features[0], people), contrasts_of(features[1], people)};
  if (people.periods == 1) return signals;
  for (const auto& feature : features) signals.push_back(contrasts_of(feature, people, 1));
  return signals;
}

/// Such as "are correlated with the regressor x", or "" if the two seem independent.
std::string dependence_text(const Features& errors, const Columns& signals, int periods,
                            const std::string& name) {
  if (const double level = clear_correlation(errors[0], signals[0], periods); level != 0) {
    return fmt::format("are correlated with the regressor {} ({:.2f} in ranks)", name, level);
  }
  const auto depends = [&](const std::vector<double>& feature) {
    return std::ranges::any_of(signals, [&](const std::vector<double>& signal) {
      return clear_correlation(feature, signal, periods) != 0;
    });
  };
  if (depends(errors[0])) return "depend on the regressor " + name;
  return depends(errors[1]) ? "have a spread that depends on the regressor " + name : "";
}

/// Every row gets the covariates of one with a fairly high index, since an error that multiplies
/// the index would vanish near 0.
std::optional<std::vector<double>> errors_of(const Process& process, const Histories& people,
                                             const UtilityTerm& term, const Reach& reach) {
  const std::vector<double> index = Evaluator(process, people).index(term);
  const auto row =
      std::ranges::find(index, quantile_of(index, 0.8, QuantileRank::kWhole)) - index.begin();
  Replacements alike;
  const auto hold = [&](VariableColumn which) {
    alike[which].assign(people.rows(), people[which][row]);
  };
  std::ranges::for_each(process.regressors(term), hold);
  std::ranges::for_each(reach.covariates, hold);
  return utility_if(process, people, term, reach, alike);
}

}  // namespace

void warn_of_errors(const Process& process, const Histories& people,
                    std::vector<std::string>& warnings) {
  Findings findings(warnings);
  const bool panel = process.layout.panel();
  std::map<VariableColumn, std::set<int>> covariates;
  for (const VariableColumn which : process.covariates()) {
    covariates[which] = sources_of(process, which);
  }
  std::map<VariableColumn, Columns> signals;
  for (const UtilityTerm& term : process.terms) {
    if (depends_on_choices(process, people, term)) continue;
    const Reach reach = reach_of(process, term.utility, term.column);
    // Only what shares random numbers with the errors can depend on them.
    std::vector<VariableColumn> suspects;
    for (const auto& [which, sources] : covariates) {
      const auto shared = [&](int source) { return reach.sources.contains(source); };
      if (std::ranges::any_of(sources, shared)) suspects.push_back(which);
    }
    if (suspects.empty() && !(panel && reach.timed)) continue;

    const auto utility = errors_of(process, people, term, reach);
    if (!utility) continue;
    const Features features = features_of(*utility);
    if (panel && drifting_period(features, people) > 0) {
      findings.add("", term, drift_warning(process, people, term, reach));
    }
    const Features errors = {contrasts_of(features[0], people), contrasts_of(features[1], people)};
    for (const VariableColumn which : suspects) {
      if (!signals.contains(which)) signals[which] = signals_of(people[which], people);
      const std::string text =
          dependence_text(errors, signals[which], people.periods, process.label(which));
      if (text.empty()) continue;
      findings.add(
          process.variables[which.variable].name, term,
          fmt::format("{}the errors of {} {}; the estimators assume that {}",
                      panel ? "over a person's periods, " : "", term_label(process, term), text,
                      panel ? "only fixed effects depend on the regressors"
                            : "errors are independent of the regressors"));
    }
  }
}

}  // namespace bundlesim
