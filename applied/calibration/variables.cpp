#include "applied/calibration/variables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "applied/calibration/round_units.hpp"
#include "applied/checks/variation.hpp"
#include "applied/fitting/blocks.hpp"
#include "designs/language/formula.hpp"
#include "estimators/numeric/scale.hpp"
#include "model/error.hpp"
#include "readers/cells.hpp"

namespace bundlesim {
namespace {

/// Letters and digits, with one underscore for each run of anything else between them.
std::string identifier_from(const std::string& text) {
  constexpr std::size_t kLongest = 32;
  std::string name;
  for (const unsigned char c : text) {
    if (c < 128 && std::isalnum(c) != 0) {
      name += static_cast<char>(c);
    } else if (!name.empty() && !name.ends_with('_')) {
      name += '_';
    }
  }
  name.resize(std::min(name.size(), kLongest));
  if (name.ends_with('_')) name.pop_back();
  return name.empty() || std::isdigit(name[0]) != 0 ? "x" + name : name;
}

/// What the names start or end with, as price_beach and price_camping do. Or else the first.
std::string shared_stem(const std::vector<std::string>& names) {
  const std::string& first = names.front();
  for (std::size_t size = first.size(); size > 0; --size) {
    std::string head = first.substr(0, size);
    std::string tail = first.substr(first.size() - size);
    const auto all = [&](const auto& holds) { return std::ranges::all_of(names, holds); };
    if (head.ends_with('_') && all([&](const auto& n) { return n.starts_with(head); })) return head;
    if (tail.starts_with('_') && all([&](const auto& n) { return n.ends_with(tail); })) return tail;
  }
  return first;
}

bool formulas_allow(const std::string& name) {
  try {
    check_formula_name(name, JsonNode::parse("0", ""));
    return true;
  } catch (const InputError&) {
    return false;
  }
}

std::string fresh_name(const std::string& text, std::vector<std::string>& taken) {
  std::string name = text;
  const auto same = [&](const std::string& other) { return same_word(name, other); };
  for (int n = 2; !formulas_allow(name) || std::ranges::any_of(taken, same); ++n) {
    name = fmt::format("{}_{}", text, n);
  }
  return taken.emplace_back(name);
}

/// A twentieth of the spread that an estimator works with, which outliers do not widen.
double jitter_for(const Sample& sample, const Eigen::MatrixXd& values) {
  double share = 1;
  for (int j = 0; j < values.cols(); ++j) {
    const Eigen::VectorXd column = values.col(j);
    const Eigen::VectorXd changes = variation_of(sample, column, Comparing::kOwnPeriods);
    const double spread = scale_of(changes.isZero(0) ? column : changes, Scale::kRobust);
    if (spread > 0) share = std::min(share, spread / sd_of(column));
  }
  return std::stod(fmt::format("{:.1e}", 0.05 * share));
}

}  // namespace

std::vector<SavedVariable> saved_variables(const Sample& sample, const Scales& units,
                                           std::vector<std::string> taken) {
  const Layout& layout = sample.layout;
  taken.insert(taken.end(), {"person", "period", "weight"});
  std::vector<SavedVariable> variables;
  for (int block = 0; block < block_count(layout); ++block) {
    if (!leads_its_blocks(layout, block)) continue;
    const std::vector<int> blocks = sharing_blocks(layout, block);
    for (int k = 0; k < block_values(sample, block).cols(); ++k) {
      SavedVariable variable{"", block, true};
      variable.values.resize(sample.rows(), std::ssize(blocks));
      std::vector<std::string> names(blocks.size());
      for (std::size_t j = 0; j < blocks.size(); ++j) {
        const Covariate& covariate = block_covariates(layout, blocks[j])[k];
        names[j] = covariate.name;
        variable.discrete = variable.discrete && covariate.discrete;
        variable.values.col(j) = block_values(sample, blocks[j]).col(k);
      }
      variable.name =
          fresh_name(identifier_from(blocks.size() > 1 ? shared_stem(names) : names[0]) +
                         units_suffix(units.of[block][k]),
                     taken);
      for (std::size_t j = 0; j < blocks.size(); ++j) {
        variable.columns.push_back(
            blocks.size() > 1 ? fresh_name(fmt::format("{}_{}", variable.name, j + 1), taken)
                              : variable.name);
      }
      if (!variable.discrete) variable.jitter = jitter_for(sample, variable.values);
      variables.push_back(std::move(variable));
    }
  }
  return variables;
}

std::string saved_variables_csv(const Sample& sample, const std::vector<SavedVariable>& variables) {
  std::string text = "person";
  if (sample.layout.panel()) text += ",period";
  if (!sample.weights.empty()) text += ",weight";
  for (const SavedVariable& v : variables) text += fmt::format(",{}", fmt::join(v.columns, ","));
  for (int person = 0; person < sample.people(); ++person) {
    for (int row = sample.first_row[person]; row < sample.first_row[person + 1]; ++row) {
      text += fmt::format("\n{}", person + 1);
      if (sample.layout.panel()) text += fmt::format(",{}", row - sample.first_row[person] + 1);
      if (!sample.weights.empty()) text += fmt::format(",{}", sample.weights[person]);
      for (const SavedVariable& v : variables) {
        for (int j = 0; j < v.values.cols(); ++j) text += fmt::format(",{:.15g}", v.values(row, j));
      }
    }
  }
  return text + '\n';
}

}  // namespace bundlesim
