#include "applied/intake/review.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "model/fit.hpp"
#include "readers/suspects.hpp"

namespace bundlesim::intake {
namespace {

/// Values by kept case, and what there is to suspect among them.
struct Evidence {
  std::vector<double> values;
  /// NaN where the user declared an input valid.
  std::vector<double> doubtful;
  /// Of the doubtful values. What a person repeats is evidence only once.
  std::vector<Frequency> frequencies{};
};

Evidence gather_evidence(Source& source, const std::vector<double>& values,
                         const std::vector<const Variable*>& inputs, const Kept& kept) {
  Evidence evidence{values, values};
  for (const Variable* input : inputs) {
    const Gaps& gaps = source.gaps(*input->column);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (gaps.valid[input->rows[kept.cases[i]]]) evidence.doubtful[i] = kMissing;
    }
  }
  std::vector<double> once;
  once.reserve(values.size());
  for (int person = 0; person < kept.people(); ++person) {
    const std::ptrdiff_t own = std::ssize(once);
    for (int i = kept.first[person]; i < kept.first[person + 1]; ++i) {
      if (!std::isnan(evidence.doubtful[i])) once.push_back(evidence.doubtful[i]);
    }
    if (std::ssize(once) - own < 2) continue;
    std::sort(once.begin() + own, once.end());
    once.erase(std::unique(once.begin() + own, once.end()), once.end());
  }
  evidence.frequencies = frequencies(std::move(once));
  return evidence;
}

struct Span {
  double low = std::numeric_limits<double>::infinity();
  double high = -low;

  void add(double value) {
    low = std::min(low, value);
    high = std::max(high, value);
  }
};

/// In a column of amounts, a label may mark a top code or the end of a scale, which are data. It
/// marks a code if its value is also negative, looks like one or lies far from the others.
void add_labelled_codes(std::set<double>& codes, const Variable& variable,
                        const std::vector<double>& values, const Kept& kept) {
  std::set<double> labelled;
  Span rest;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::isnan(values[i])) continue;
    if (variable.column->label(variable.rows[kept.cases[i]]).empty()) {
      rest.add(values[i]);
    } else {
      labelled.insert(values[i]);
    }
  }
  if (rest.low >= rest.high) return;
  for (const double value : labelled) {
    const double gap = std::max(rest.low - value, value - rest.high);
    if ((value < 0 && rest.low >= 0 && rest.high > -2 * value) ||
        (gap > 1 && looks_like_code(value)) || gap > 2 * (rest.high - rest.low)) {
      codes.insert(value);
    }
  }
}

bool warn_of_codes_in(Source& source, const Evidence& evidence, const Variable& variable,
                      const Kept& kept) {
  const DataColumn& column = *variable.column;
  const std::vector<double>& values = evidence.doubtful;
  const std::vector<double> likely = likely_codes(evidence.frequencies);
  std::set<double> codes(likely.begin(), likely.end());
  if (!column.labels.empty()) add_labelled_codes(codes, variable, values, kept);
  if (codes.empty()) return false;

  ValueCounts found;
  Span rest;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isnan(values[i]) && codes.contains(values[i])) {
      found.add(column, variable.rows[kept.cases[i]]);
    } else {
      rest.add(evidence.values[i]);
    }
  }
  const std::string argument = column.name + "=" + listed_numbers({codes.begin(), codes.end()});
  source.summary.warnings.push_back(fmt::format(
      "{} has what may be a code for no answer, used here as a number: {}. Its other values run "
      "from {:.8g} to {:.8g}. Drop such rows with {}, or confirm them with {}.",
      variable.name, found.text(), rest.low, rest.high, flag_text("--missing", argument),
      flag_text("--valid", argument)));
  return true;
}

void warn_of_outliers_in(Source& source, const Evidence& evidence, const std::string& name,
                         const std::vector<const Variable*>& inputs, const Kept& kept) {
  const std::vector<double>& doubtful = evidence.doubtful;
  const std::vector<double> wild = wild_values(evidence.frequencies);
  if (wild.empty()) return;

  const std::set<double> outliers(wild.begin(), wild.end());
  std::size_t count = 0;
  Span rest;
  for (const double value : evidence.values) {
    if (outliers.contains(value)) {
      ++count;
    } else {
      rest.add(value);
    }
  }
  const Variable& input = *inputs.front();
  const RowNumber row =
      input.rows[kept.cases[std::ranges::find(doubtful, wild[0]) - doubtful.begin()]];
  const std::string argument = inputs.size() > 1 ? "COLUMN=VALUES"
                                                 : fmt::format("{}={}", input.column->name,
                                                               source.numbers(*input.column)[row]);
  source.summary.warnings.push_back(
      fmt::format("{} has {} {:.10g} on {} {}, while its other values run from {:.8g} to {:.8g}. "
                  "One such value can move every estimate. Drop it with {}, or confirm it with {}.",
                  name, count == 1 ? "the outlier" : fmt::format("{} outliers, such as", count),
                  wild[0], source.table.origin_word, source.table.origin[row], rest.low, rest.high,
                  flag_text("--missing", argument), flag_text("--valid", argument)));
}

}  // namespace

bool warn_of_codes(Source& source, const Variable& variable, const Kept& kept) {
  return warn_of_codes_in(
      source, gather_evidence(source, source.numbers(variable, kept), {&variable}, kept), variable,
      kept);
}

void warn_of_outliers(Source& source, const std::string& name, const std::vector<double>& values,
                      const std::vector<const Variable*>& inputs, const Kept& kept) {
  if (inputs.empty()) return;
  warn_of_outliers_in(source, gather_evidence(source, values, inputs, kept), name, inputs, kept);
}

void warn_of_suspects(Source& source, const std::string& name, const Variable& variable,
                      const Kept& kept) {
  const Evidence evidence =
      gather_evidence(source, source.numbers(variable, kept), {&variable}, kept);
  if (warn_of_codes_in(source, evidence, variable, kept)) return;
  warn_of_outliers_in(source, evidence, name, {&variable}, kept);
}

}  // namespace bundlesim::intake
