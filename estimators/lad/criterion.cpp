#include "estimators/lad/criterion.hpp"

#include <algorithm>
#include <cmath>

#include "estimators/parameters.hpp"
#include "estimators/search/minimise.hpp"
#include "estimators/search/restarts.hpp"

namespace bundlesim {
namespace {

/// The predictions of the rule for pairs whose index i rises if rises(i), and else falls. Adds the
/// rule if it is new.
template <class Rises>
std::vector<Prediction>& rule_of(const Rises& rises, int indices, SignModel& model, LadRows& rows) {
  Signs against = 0;
  for (int i = 0; i < indices; ++i) against |= rises(i) ? below_zero(i) : above_zero(i);
  const auto rule = std::ranges::find(model.rules, against) - model.rules.begin();
  if (rule < model.rule_count()) return rows.predictions[rule];
  model.rules.push_back(against);
  return rows.predictions.emplace_back();
}

/// Adds the rules I⁺ and I⁻ of each choice and, if `silent`, one for every other pattern of signs.
void add_rules(const Layout& layout, bool silent, SignModel& model, LadRows& rows) {
  const int indices = layout.index_count();
  for (int choice = 0; choice < layout.choices(); ++choice) {
    for (const bool up : {true, false}) {
      const auto rises = [&](int i) { return contains(choice, layout.indices[i].goods) == up; };
      rule_of(rises, indices, model, rows).push_back({choice, up ? 1.0F : -1.0F});
    }
  }
  for (int pattern = 0; silent && pattern < 1 << indices; ++pattern)
    rule_of([&](int i) { return (pattern >> i) % 2 == 1; }, indices, model, rows);
}

/// Adds the coefficients of each index, and returns the covariates of all in turn.
std::vector<Eigen::VectorXd> add_indices(const Sample& sample, bool rho_b, SignModel& model) {
  const Layout& layout = sample.layout;
  const std::vector<Parameter> parameters = free_parameters(layout, rho_b);
  model.dimension = static_cast<int>(parameters.size());
  std::vector<Eigen::VectorXd> columns;
  for (int i = 0; i < layout.index_count(); ++i) {
    std::vector<int>& own = model.coefficients.emplace_back();
    columns.emplace_back(sample.x[i].col(0));
    for (int c = 0; c < model.dimension; ++c) {
      if (!enters(layout, parameters[c], i)) continue;
      own.push_back(c);
      columns.push_back(covariate_values(sample, parameters[c], i));
    }
  }
  return columns;
}

/// A panel's rows are its pairs, already differenced, and then a row of zeros as their base.
void fill_rows(const Sample& sample, const std::vector<Eigen::VectorXd>& columns,
               const Eigen::MatrixXd& fitted, double most_count, LadRows& rows) {
  const int count = static_cast<int>(fitted.rows());
  rows.z = Columns<float>(count + 1, static_cast<int>(columns.size()));
  for (int k = 0; k < rows.z.count(); ++k) {
    const Eigen::VectorXd& column = columns[k];
    float* out = rows.z[k];
    if (sample.layout.panel()) {
      for_each_period_pair(sample, [&](int /*person*/, int earlier, int later) {
        *out++ = static_cast<float>(column[later] - column[earlier]);
      });
    } else {
      // Centred, so that floats lose little in a difference.
      Eigen::Map<Eigen::VectorXf>(out, count) = (column.array() - column.mean()).cast<float>();
    }
  }
  rows.p = Columns<float>(count + 1, static_cast<int>(fitted.cols()));
  double most = 0;  // Bounds the sum of a pair's losses.
  for (int d = 0; d < rows.p.count(); ++d) {
    Eigen::Map<Eigen::VectorXf> p(rows.p[d], count + 1);
    p.head(count) = fitted.col(d).cast<float>();
    const float span = p.maxCoeff() - p.minCoeff();
    rows.beyond_one |= span > 1;
    most += 4 * std::max(1.0F, span);
  }
  most *= 2 * most_count;  // Leaves room for the charges.
  rows.scale = static_cast<float>(std::exp2(std::floor(std::log2(kMaxPairLoss / most))));
}

/// The count of each row, and then ones for a panel's base.
Columns<float> row_counts(const Sample& sample, int rows, const std::vector<int>& counts) {
  Columns<float> result(rows + 1, 1);
  float* out = result[0];
  std::fill_n(out, rows + kLanes, 1.0F);
  if (counts.empty()) return result;
  if (sample.layout.panel()) {
    for_each_period_pair(sample, [&](int person, int /*earlier*/, int /*later*/) {
      *out++ = static_cast<float>(counts[person]);
    });
  } else {
    std::ranges::copy(counts, out);
  }
  return result;
}

/// Pairs are numbered by distance: with the N rows in a ring, first all neighbours, then all rows
/// two apart, and so on. So a tile holds many people, and a few tiles are a fair sample of all.
void fill_cross_section_tile(const LadRows& rows, std::size_t first, std::size_t end, Tile& tile) {
  const auto people = static_cast<std::size_t>(rows.p.rows() - 1);
  while (first < end) {
    const std::size_t i = first % people;
    const std::size_t m = (i + 1 + first / people) % people;
    const std::size_t count = std::min(people - std::max(i, m), end - first);
    append_differences(rows, static_cast<int>(m), 1, static_cast<int>(i), static_cast<int>(count),
                       tile);
    first += count;
  }
}

}  // namespace

LadCriterion::LadCriterion(const Sample& sample, const Eigen::MatrixXd& fitted, const LadForm& form,
                           const std::vector<int>& counts)
    : charged_(form.charged), losses_(model_, {}) {
  rows_.loss = form.loss;
  add_rules(sample.layout, charged_, model_, rows_);
  const bool panel = sample.layout.panel();
  rows_.counts = row_counts(sample, static_cast<int>(fitted.rows()), counts);
  const Eigen::ArrayXd times =
      Eigen::Map<Eigen::ArrayXf>(rows_.counts[0], fitted.rows()).cast<double>();
  counted_pairs_ = panel ? times.sum() : (times.sum() * times.sum() - times.square().sum()) / 2;
  if (!counts.empty()) most_count_ = std::pow(std::ranges::max(counts), panel ? 1 : 2);
  fill_rows(sample, add_indices(sample, form.rho_b, model_), fitted, most_count_, rows_);

  const auto count = static_cast<std::size_t>(fitted.rows());
  const std::size_t pairs = panel ? count : count * (count - 1) / 2;
  losses_ = SignCriterion(model_, pairs, [this, panel, count, pairs](std::size_t t, Tile& tile) {
    const std::size_t first = t * Tile::kSize;
    const std::size_t end = std::min(pairs, first + Tile::kSize);
    tile.count = 0;
    if (panel) {
      append_differences(rows_, static_cast<int>(count), 0, static_cast<int>(first),
                         static_cast<int>(end - first), tile);
    } else {
      fill_cross_section_tile(rows_, first, end, tile);
    }
    tile.pad(model_);
  });
}

void LadCriterion::charge_mean_loss(const Point& theta) {
  rows_.charge = 0;
  const std::int64_t loss = losses_.loss(theta);
  rows_.charge = 1;
  const std::int64_t silent = losses_.loss(theta) - loss;
  const std::int64_t others =
      std::max<std::int64_t>(1, static_cast<std::int64_t>(counted_pairs_) - silent);
  rows_.charge = static_cast<std::uint32_t>(
      std::min(loss / others, static_cast<std::int64_t>(kMaxPairLoss / 4 / most_count_)));
}

Optimum LadCriterion::minimise(const Search& search, const Stream& stream) {
  if (!charged_) return minimise_repeatedly(losses_, search, stream);
  constexpr int kMaxRounds = 8;
  constexpr double kSettled = 0.95;
  charge_mean_loss(Point(model_.dimension, search.range.middle()));
  for (int round = 1;; ++round) {
    Optimum optimum = bundlesim::minimise(losses_, search, stream);
    const std::uint32_t charge = rows_.charge;
    charge_mean_loss(optimum.theta);
    if (round == kMaxRounds || rows_.charge >= kSettled * charge) {
      rows_.charge = charge;
      return search.searches == 1 ? optimum : minimise_repeatedly(losses_, search, stream);
    }
  }
}

double LadCriterion::value_of(std::int64_t loss) const {
  // The debiased loss is 1 where there is no prediction, or a right one.
  const double base = rows_.loss == LadLoss::kDebiased ? rows_.p.count() : 0;
  return base * counted_pairs_ + unit() * static_cast<double>(loss);
}

}  // namespace bundlesim
