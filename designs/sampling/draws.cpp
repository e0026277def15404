#include "designs/sampling/draws.hpp"

#include <algorithm>
#include <boost/random/normal_distribution.hpp>

namespace bundlesim {
namespace {

std::vector<double> normal_scores(Stream& engine, std::size_t count) {
  boost::random::normal_distribution<double> normal;
  std::vector<double> scores(count);
  for (double& z : scores) z = normal(engine);
  return scores;
}

}  // namespace

RandomDraws::RandomDraws(const Process& process, const Stream& stream)
    : process_(process), linked_(process.variables.size()), picker_(stream.fork("design data")) {
  const Stream design_stream = stream.fork("design");
  for (const Variable& variable : process.variables) {
    std::vector<Stream>& engines = engines_.emplace_back();
    if (variable.expression() != nullptr) continue;
    for (const GoodSet owner : owners_of(variable.per, process.layout.goods)) {
      engines.push_back(design_stream.fork(variable.name, owner));
    }
    if (const auto* draw = std::get_if<Draw>(&variable.rule)) {
      for (const auto& source : draw->loadings) linked_[source.first] = true;
    }
  }
}

Histories RandomDraws::next(int people) {
  Histories result;
  result.periods = process_.layout.periods;
  result.lengths.assign(people, result.periods);
  result.choices.resize(result.rows());
  std::vector<int> origins;
  if (const auto& pool = process_.pool) {
    origins.reserve(people);
    for (int& length : result.lengths) {
      origins.push_back(pool->draw_person(picker_));
      length = pool->first_row[origins.back() + 1] - pool->first_row[origins.back()];
    }
  }
  std::vector<Columns> independent(process_.variables.size());
  for (int v = 0; v < std::ssize(process_.variables); ++v) {
    const Variable& variable = process_.variables[v];
    if (std::holds_alternative<Draw>(variable.rule)) {
      result.values.push_back(drawn(v, people, independent));
    } else if (std::holds_alternative<Resampled>(variable.rule)) {
      result.values.push_back(resampled(v, origins));
    } else {
      result.values.emplace_back(owners_of(variable.per, process_.layout.goods).size(),
                                 std::vector<double>(result.rows()));
    }
  }
  return result;
}

Columns RandomDraws::drawn(int position, int people, std::vector<Columns>& independent) {
  const Draw& draw = std::get<Draw>(process_.variables[position].rule);
  const int periods = process_.layout.periods;
  const std::size_t count = static_cast<std::size_t>(people) * (draw.fixed ? 1 : periods);
  Columns columns;
  for (Stream& engine : engines_[position]) columns.push_back(normal_scores(engine, count));
  if (linked_[position]) independent[position] = columns;
  if (!draw.loadings.empty()) {
    columns = apply_loadings(draw.loadings, independent, static_cast<int>(columns.size()), people);
  } else if (draw.copula) {
    draw.copula->apply(columns);
  }
  const Marginal& marginal = *draw.marginal;
  for (std::vector<double>& column : columns) {
    for (double& value : column) value = marginal(value);
    if (draw.fixed) column = repeat_each(column, periods);
  }
  return columns;
}

Columns RandomDraws::resampled(int position, const std::vector<int>& origins) {
  const Resampled& rule = std::get<Resampled>(process_.variables[position].rule);
  const Pool& pool = *process_.pool;
  Columns columns;
  for (const Pool::Column* source : rule.columns) {
    const std::size_t rows = origins.size() * pool.periods;
    std::vector<double> values = rule.jitter > 0
                                     ? normal_scores(engines_[position][columns.size()], rows)
                                     : std::vector<double>(rows);
    double* own = values.data();
    for (const int person : origins) {
      const int first = pool.first_row[person];
      // Noise in each period would make a regressor vary that in truth never does.
      const int length = source->fixed ? 1 : pool.first_row[person + 1] - first;
      for (int t = 0; t < length; ++t) {
        own[t] = source->values[first + t] + rule.jitter * source->sd * own[t];
      }
      std::fill(own + length, own + pool.periods, own[length - 1]);
      own += pool.periods;
    }
    columns.push_back(std::move(values));
  }
  return columns;
}

}  // namespace bundlesim
