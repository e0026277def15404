#include "designs/checks/diagnosis.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "designs/checks/identification.hpp"
#include "designs/json_design.hpp"
#include "designs/language/unused.hpp"
#include "designs/sampling/population.hpp"
#include "model/sample.hpp"

namespace bundlesim {
namespace {

using Values = std::span<const double>;

/// That of a[row] and b[row − lag], over the rows where the two belong to one person.
double lagged_correlation(Values a, Values b, int lag, int periods) {
  std::vector<double> left;
  std::vector<double> right;
  for (std::size_t row = 0; row < a.size(); ++row) {
    if (static_cast<int>(row % periods) < lag) continue;
    left.push_back(a[row]);
    right.push_back(b[row - lag]);
  }
  if (left.empty()) return kMissing;
  const Eigen::VectorXd x = deviations(left, left.size());
  const Eigen::VectorXd y = deviations(right, right.size());
  return x.dot(y) / (x.norm() * y.norm());
}

/// `first` is the same variable of the first good or bundle.
Moments describe_column(std::string name, bool observed, bool discrete, Values values, Values first,
                        int periods) {
  Moments m{std::move(name), observed, discrete};
  std::vector<double> sorted(values.begin(), values.end());
  std::ranges::sort(sorted);
  m.min = sorted.front();
  m.median = sorted[sorted.size() / 2];
  m.max = sorted.back();
  const Eigen::VectorXd centred = deviations(sorted, sorted.size());
  m.mean = m.median - centred[sorted.size() / 2];
  m.sd = centred.norm() / std::sqrt(sorted.size() - 1);
  if (first.data() != values.data()) m.across_goods = lagged_correlation(values, first, 0, periods);
  m.across_periods = lagged_correlation(values, values, 1, periods);
  return m;
}

void add_covariate_moments(const Sample& sample, std::vector<Moments>& moments) {
  const Layout& layout = sample.layout;
  const auto add = [&](const std::vector<Covariate>& covariates, const Eigen::MatrixXd& x,
                       const Eigen::MatrixXd& first) {
    for (int k = 0; k < x.cols(); ++k) {
      moments.push_back(describe_column(covariates[k].name, true, covariates[k].discrete,
                                        column_of(x, k), column_of(k < first.cols() ? first : x, k),
                                        layout.periods));
    }
  };
  for (int i = 0; i < layout.index_count(); ++i) {
    add(layout.indices[i].covariates, sample.x[i], sample.x[i < layout.goods ? 0 : layout.goods]);
  }
  add(layout.common, sample.common, sample.common);
}

/// Such as "epsilon[2]".
std::string column_label(const Process& process, int position, int column) {
  const Variable& variable = process.variables[position];
  const std::vector<GoodSet> owners = owners_of(variable.per, process.layout.goods);
  return variable.name + (owners.size() > 1 ? subscript_of(owners[column]) : "");
}

/// Gives the covariates' moments the names of their variables, and adds those of the others.
void add_variable_moments(const Process& process, const Population& population,
                          std::vector<Moments>& moments) {
  std::vector<int> observed;
  const auto observe = [&](int position, int column) {
    moments[observed.size()].name += " = " + column_label(process, position, column);
    observed.push_back(position);
  };
  for (const UtilityTerm& term : process.terms) {
    for (const int position : term.covariates) observe(position, term.column);
  }
  for (const int position : process.common) observe(position, 0);

  for (int v = 0; v < std::ssize(process.variables); ++v) {
    if (std::ranges::count(observed, v) > 0) continue;
    const Columns& columns = population.values()[v];
    for (int c = 0; c < std::ssize(columns); ++c) {
      moments.push_back(describe_column(column_label(process, v, c), false,
                                        process.variables[v].discrete, columns[c], columns[0],
                                        process.layout.periods));
    }
  }
}

}  // namespace

std::string choice_label(GoodSet choice) {
  return choice == 0 ? "none" : fmt::format("{}", fmt::join(set_name(choice), "+"));
}

Diagnosis diagnose_design(const Design& design) {
  constexpr int kTrialRows = 40'000;
  Diagnosis result;
  result.people = kTrialRows / design.layout().periods;
  const Stream stream(0, design.name(), result.people, 0);
  const Sample sample = design.generate(result.people, stream);
  for (int choice = 0; choice < sample.layout.choices(); ++choice) {
    result.shares.push_back(1.0 * std::ranges::count(sample.choice, choice) / sample.rows());
  }
  add_covariate_moments(sample, result.moments);
  warn_of_rare_choices(result.shares, result.warnings);
  warn_of_covariates(sample, result.warnings);
  if (const auto* written = dynamic_cast<const JsonDesign*>(&design)) {
    const Population population(written->process(), result.people, stream);
    add_variable_moments(written->process(), population, result.moments);
    warn_of_utilities(written->process(), population, result.warnings);
    for (const std::string& name : unused_names(written->blueprint())) {
      result.warnings.push_back(fmt::format("no formula or covariate uses '{}'", name));
    }
  }
  return result;
}

}  // namespace bundlesim
