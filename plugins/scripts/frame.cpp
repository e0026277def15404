#include "plugins/scripts/frame.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "model/columns.hpp"
#include "model/error.hpp"

namespace bundlesim::scripts {
namespace {

/// As `estimate` decides it.
constexpr std::size_t kMostDiscreteValues = 10;

std::string choice_column(int good) { return fmt::format("d{}", good + 1); }

/// Finite numbers, as many as the frame's first choice column has.
const std::vector<double>& frame_column(const Returned& frame, std::string_view name) {
  if (!frame.has_members()) {
    throw InputError(fmt::format("generate returned {}, not a data frame", frame.description()));
  }
  const Returned* column = frame.find(name);
  if (column == nullptr) {
    throw InputError(
        fmt::format("the sample has no column {}, only {}", name, frame.description()));
  }
  if (column->kind != FieldKind::kNumbers) {
    throw InputError(
        fmt::format("the column {} holds {}, not numbers", name, column->description()));
  }
  const std::vector<double>& values = column->numbers;
  if (const Returned* first = frame.find("d1"); first && first->numbers.size() != values.size()) {
    throw InputError(fmt::format("the column {} has {} rows, and d1 has {}", name, values.size(),
                                 first->numbers.size()));
  }
  const auto bad = std::ranges::find_if(values, [](double x) { return !std::isfinite(x); });
  if (bad == values.end()) return values;
  throw InputError(fmt::format("{} is {} in row {}", name, *bad, bad - values.begin() + 1));
}

/// The frame's rows by person and period. `first_row` gets the place of each person's first.
std::vector<int> ordered_rows(const Returned& frame, std::vector<int>& first_row) {
  std::vector<int> rows(frame_column(frame, "d1").size());
  std::iota(rows.begin(), rows.end(), 0);
  first_row = rows;
  if (frame.find("id") != nullptr || frame.find("t") != nullptr) {
    const std::vector<double>& id = frame_column(frame, "id");
    const std::vector<double>& t = frame.find("t") != nullptr ? frame_column(frame, "t") : id;
    const auto key = [&](int row) { return std::pair(id[row], t[row]); };
    std::ranges::sort(rows, {}, key);
    if (const auto twice = std::ranges::adjacent_find(rows, {}, key); twice != rows.end()) {
      throw InputError(&t == &id
                           ? fmt::format("id {} has two rows; a panel needs a column t", id[*twice])
                           : fmt::format("id {} has two rows with t = {}", id[*twice], t[*twice]));
    }
    std::erase_if(first_row, [&](int at) { return at > 0 && id[rows[at]] == id[rows[at - 1]]; });
  }
  first_row.push_back(static_cast<int>(rows.size()));
  return rows;
}

int most_periods(const std::vector<int>& first_row) {
  int most = 1;
  for (std::size_t i = 1; i < first_row.size(); ++i) {
    most = std::max(most, first_row[i] - first_row[i - 1]);
  }
  return most;
}

/// A misspelt covariate must not drop out of the model in silence.
void refuse_other_columns(const Returned& frame, const Sample& sample) {
  std::set<std::string> unseen{"id", "t"};
  for (int j = 0; j < sample.layout.goods; ++j) unseen.insert(choice_column(j));
  for_each_covariate(sample, [&](const Covariate& c, auto /*values*/) { unseen.insert(c.name); });
  for (const std::string& name : frame.names()) {
    if (unseen.erase(name) > 0) continue;
    const int goods = sample.layout.goods;
    throw InputError(fmt::format(
        "the column '{}' has no place in the sample; beside id, t and the choices, columns count "
        "up from x1_1, x2_1, {} and s_1, and every good has as many. List any other in `extra`",
        name, column_name(goods, 3, 0)));
  }
}

}  // namespace

void add_frame(const Sample& sample, Request& request) {
  std::vector<std::int32_t> id;
  std::vector<std::int32_t> t;
  for (int person = 0; person < sample.people(); ++person) {
    for (int row = sample.first_row[person]; row < sample.first_row[person + 1]; ++row) {
      id.push_back(person + 1);
      t.push_back(row - sample.first_row[person] + 1);
    }
  }
  request.add_integers("data\tid", id);
  if (sample.layout.panel()) request.add_integers("data\tt", t);
  std::vector<std::int32_t> chosen(sample.rows());
  for (int j = 0; j < sample.layout.goods; ++j) {
    for (int row = 0; row < sample.rows(); ++row) chosen[row] = (sample.choice[row] >> j) & 1;
    request.add_integers("data\t" + choice_column(j), chosen);
  }
  for_each_covariate(sample, [&](const Covariate& covariate, std::span<const double> values) {
    request.add_numbers("data\t" + covariate.name, values);
  });
}

Layout layout_of_frame(const Returned& frame,
                       const std::optional<std::vector<std::string>>& discrete,
                       const std::vector<std::string>& extra) {
  Layout layout;
  while (layout.goods < kMaxGoods && frame.find(choice_column(layout.goods)) != nullptr) {
    ++layout.goods;
  }
  std::vector<int> first_row;
  ordered_rows(frame, first_row);
  layout.periods = most_periods(first_row);

  std::vector<std::string> names;
  // At least `least` covariates, and as many more as the frame has. Owner 0 has the common ones.
  const auto covariates = [&](GoodSet owner, int least, int most) {
    std::vector<Covariate> found;
    for (int k = 0; k < most; ++k) {
      const std::string name = column_name(layout.goods, owner, k);
      if (k >= least && frame.find(name) == nullptr) break;
      const std::vector<double>& values = frame_column(frame, name);
      found.push_back(
          {name, discrete ? std::ranges::count(*discrete, name) > 0
                          : std::set(values.begin(), values.end()).size() <= kMostDiscreteValues});
      names.push_back(name);
    }
    return found;
  };
  const int any = static_cast<int>(frame.members.size());
  layout.indices.push_back({1, covariates(1, 1, any)});
  for (int j = 1; j < layout.goods; ++j) {
    layout.indices.push_back({1U << j, covariates(1U << j, layout.width(0), layout.width(0))});
  }
  for (const GoodSet bundle : bundles_of(layout.goods)) {
    Index index{bundle, covariates(bundle, 0, any)};
    if (!index.covariates.empty()) layout.indices.push_back(std::move(index));
  }
  layout.common = covariates(0, 0, any);
  for (const std::string& name : extra) {
    if (frame.find(name) == nullptr || std::ranges::count(names, name) > 0) continue;
    check_extra_name(layout, name);
    layout.extra.push_back({name});
    names.push_back(name);
  }
  for (const std::string& name : discrete.value_or(names)) {
    if (std::ranges::count(names, name) > 0) continue;
    throw InputError("discrete", unknown_name("covariate", name, names));
  }
  return layout;
}

Sample sample_of_frame(const Returned& frame, const Layout& layout, int people) {
  Sample sample;
  sample.layout = layout;
  const std::vector<int> rows = ordered_rows(frame, sample.first_row);
  if (sample.people() != people) {
    throw InputError(fmt::format("the sample has {} people, and n is {}", sample.people(), people));
  }
  if (const int periods = most_periods(sample.first_row); periods > layout.periods) {
    throw InputError(fmt::format("a person has {} periods, and the trial sample had at most {}",
                                 periods, layout.periods));
  }
  sample.choice.resize(rows.size());
  for (int j = 0; j < layout.goods; ++j) {
    const std::vector<double>& chosen = frame_column(frame, choice_column(j));
    for (int at = 0; at < sample.rows(); ++at) {
      const double value = chosen[rows[at]];
      if (value == 1) sample.choice[at] |= 1U << j;
      if (value == 1 || value == 0) continue;
      throw InputError(
          fmt::format("{} is {} in row {}, not 0 or 1", choice_column(j), value, rows[at] + 1));
    }
  }
  sample.x.reserve(layout.indices.size());
  for (int i = 0; i < layout.index_count(); ++i)
    sample.x.emplace_back(sample.rows(), layout.width(i));
  sample.common.resize(sample.rows(), layout.common_count());
  sample.extra.resize(sample.rows(), std::ssize(layout.extra));
  for_each_covariate(sample, [&](const Covariate& covariate, std::span<double> column) {
    const std::vector<double>& values = frame_column(frame, covariate.name);
    for (int at = 0; at < sample.rows(); ++at) column[at] = values[rows[at]];
  });
  refuse_other_columns(frame, sample);
  return sample;
}

}  // namespace bundlesim::scripts
