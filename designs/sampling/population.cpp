#include "designs/sampling/population.hpp"

#include <fmt/format.h>

#include <boost/random/normal_distribution.hpp>
#include <numeric>

#include "model/sample.hpp"

namespace bundlesim {
namespace {

/// Gives each person's value to all of that person's periods.
std::vector<double> repeat_each(const std::vector<double>& values, int periods) {
  std::vector<double> rows(values.size() * periods);
  for (std::size_t i = 0; i < values.size(); ++i) {
    for (int t = 0; t < periods; ++t) rows[i * periods + t] = values[i];
  }
  return rows;
}

}  // namespace

Population::Population(const Process& process, int people, const Stream& stream)
    : process_(process), periods_(process.layout.periods) {
  const Stream design_stream = stream.fork("design");
  for (const Variable& variable : process.variables) {
    std::vector<Stream>& engines = engines_.emplace_back();
    if (!std::holds_alternative<Draw>(variable.rule)) continue;
    // A stream for each column, so that adding a variable or a good changes no other's scores.
    for (const GoodSet owner : owners_of(variable.per, process.layout.goods)) {
      engines.push_back(design_stream.fork(variable.name, owner));
    }
  }
  draw_next(people);
}

void Population::draw_next(int people) {
  people_ = people;
  rows_ = static_cast<std::size_t>(people) * periods_;
  values_.clear();
  for (const Variable& variable : process_.variables) {
    if (const auto* draw = std::get_if<Draw>(&variable.rule)) {
      add_drawn(*draw, engines_[values_.size()]);
    } else {
      add_derived(variable, std::get<Expression>(variable.rule));
    }
  }
}

void Population::add_drawn(const Draw& draw, std::vector<Stream>& engines) {
  Columns& columns = values_.emplace_back();
  boost::random::normal_distribution<double> normal;
  for (Stream& engine : engines) {
    for (double& z : columns.emplace_back(draw.fixed ? people_ : rows_)) z = normal(engine);
  }
  if (draw.copula) draw.copula->apply(columns);
  const Marginal& marginal = *draw.marginal;
  for (std::vector<double>& column : columns) {
    for (double& value : column) value = marginal(value);
    if (draw.fixed) column = repeat_each(column, periods_);
  }
}

void Population::add_derived(const Variable& variable, const Expression& expression) {
  // In place before it is evaluated, since the formula may read its own lag.
  Columns& columns = values_.emplace_back(owners_of(variable.per, process_.layout.goods).size(),
                                          std::vector<double>(rows_));
  for (std::size_t column = 0; column < columns.size(); ++column) {
    evaluate(expression, variable.per, column, nullptr, columns[column]);
  }
}

FormulaInput Population::variable_input(const Reference& reference, int column,
                                        std::vector<double>& scratch) const {
  using enum Reference::Time;
  const double* values = values_[reference.target][reference.column.value_or(column)].data();
  if (reference.time == kNow || reference.time == kLag) return {values, 1, reference.time == kLag};
  std::vector<double> summary(people_);
  for (double& value : summary) {
    value = reference.time == kAt ? values[reference.period]
                                  : std::accumulate(values, values + periods_, 0.0);
    if (reference.time == kMean) value /= periods_;
    values += periods_;
  }
  scratch = repeat_each(summary, periods_);
  return {scratch.data()};
}

void Population::evaluate(const Expression& expression, Per per, int column, const double* index,
                          std::vector<double>& out) const {
  const GoodSet owner = owners_of(per, process_.layout.goods)[column];
  Columns scratch(expression.references.size());
  const auto input = [&](const Reference& reference, std::vector<double>& own) -> FormulaInput {
    using enum Reference::Source;
    if (reference.source == kVariable) return variable_input(reference, column, own);
    if (reference.source == kIndex) return {index};
    if (reference.source == kPeriod) {
      for (std::size_t row = 0; row < rows_; ++row) own.push_back(row % periods_ + 1);
      return {own.data()};
    }
    own = {reference.constant};
    if (reference.source == kOwnerNumber) own[0] = std::stoi("0" + set_name(owner));
    if (reference.source == kOwnerHas) own[0] = (owner >> reference.target) & 1;
    return {own.data(), 0};
  };
  std::vector<FormulaInput> inputs;
  for (std::size_t i = 0; i < scratch.size(); ++i) {
    inputs.push_back(input(expression.references[i], scratch[i]));
  }
  expression.formula.evaluate(inputs, periods_, out);

  const auto bad = std::ranges::find_if_not(out, [](double x) { return std::isfinite(x); });
  if (bad == out.end()) return;
  const std::size_t row = bad - out.begin();
  std::string arguments;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    arguments += fmt::format("{} {} = {:.4g}", i == 0 ? " when" : ",",
                             expression.formula.names()[i], inputs[i].at(row, row % periods_ == 0));
  }
  expression.formula.node().fail(
      fmt::format("the formula gives {}{}", std::isnan(*bad) ? "NaN" : "infinity", arguments));
}

const std::vector<double>& Population::covariate(int variable, const UtilityTerm& term) const {
  return values_[variable][process_.variables[variable].per == Per::kPerson ? 0 : term.column];
}

std::vector<double> Population::utility(const UtilityTerm& term, double shift) const {
  std::vector<double> index(rows_, shift);
  const std::size_t own = term.covariates.size();
  for (std::size_t k = 0; k < term.coefficients.size(); ++k) {
    const double coefficient = term.coefficients[k];
    const auto& x = covariate(k < own ? term.covariates[k] : process_.common[k - own], term);
    for (std::size_t row = 0; row < rows_; ++row) index[row] += coefficient * x[row];
  }
  std::vector<double> result(rows_);
  evaluate(term.utility, term.per, term.column, index.data(), result);
  return result;
}

std::vector<GoodSet> Population::choices() const {
  Columns total(process_.layout.choices(), std::vector<double>(rows_));
  for (const UtilityTerm& term : process_.terms) {
    const GoodSet owner = owners_of(term.per, process_.layout.goods)[term.column];
    const std::vector<double> part = utility(term);
    for (GoodSet choice = 0; choice < total.size(); ++choice) {
      if (term.per == Per::kChoice ? choice != owner : !contains(choice, owner)) continue;
      for (std::size_t row = 0; row < rows_; ++row) total[choice][row] += part[row];
    }
  }
  std::vector<GoodSet> best(rows_);
  std::vector<double>& greatest = total[0];
  for (GoodSet choice = 1; choice < total.size(); ++choice) {
    for (std::size_t row = 0; row < rows_; ++row) {
      // Without a branch, which would be mispredicted half of the time.
      best[row] = std::max(best[row], choice * (total[choice][row] > greatest[row]));
      greatest[row] = std::max(greatest[row], total[choice][row]);
    }
  }
  return best;
}

void Population::observe(Sample& sample, int first_row) const {
  for (const UtilityTerm& term : process_.terms) {
    if (!term.index) continue;
    for (std::size_t k = 0; k < term.covariates.size(); ++k) {
      std::ranges::copy(covariate(term.covariates[k], term), &sample.x[*term.index](first_row, k));
    }
  }
  for (std::size_t k = 0; k < process_.common.size(); ++k) {
    std::ranges::copy(values_[process_.common[k]][0], &sample.common(first_row, k));
  }
  std::ranges::copy(choices(), sample.choice.begin() + first_row);
}

}  // namespace bundlesim
