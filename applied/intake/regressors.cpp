#include "applied/intake/regressors.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "applied/intake/levels.hpp"
#include "applied/intake/review.hpp"
#include "model/error.hpp"

namespace bundlesim::intake {
namespace {

/// Which of a term's inputs become indicators.
std::vector<std::size_t> categorical_inputs(Source& source, const Term& term, bool normalised) {
  std::vector<std::size_t> positions;
  for (std::size_t k = 0; k < term.inputs.size(); ++k) {
    const std::string& name = term.inputs[k]->column->name;
    const Kind kind = kind_of(source, *term.inputs[k]->column);
    if (kind == Kind::kNumbers) continue;
    if (term.is_factor[k] && !normalised && kind != Kind::kTooManyLabels) {
      positions.push_back(k);
    } else if (kind == Kind::kText || (kind == Kind::kDeclared && term.is_factor[k])) {
      const DataColumn& column = *term.inputs[k]->column;
      const std::vector<bool>& missing = source.gaps(column).missing;
      const std::size_t row = std::find(missing.begin(), missing.end(), false) - missing.begin();
      throw InputError(
          source.table.place(row, column),
          fmt::format("{} is read as a category, but {}", quoted_cell(column[row]),
                      normalised
                          ? "the normalised regressor, which comes first, must be a number"
                          : term.name + " needs a number; a category can only multiply a term"));
    } else if (term.name.find_first_of("<>=") == std::string::npos) {
      const std::string why = normalised     ? "since it is the normalised regressor"
                              : term.formula ? "in " + term.name
                                             : "since they are too many for indicators";
      source.summary.warnings.push_back(
          fmt::format("The codes of {} have labels, as categories do, but count as numbers {}. If "
                      "that is meant, {} confirms it.",
                      name, why, flag_text("--numeric", name)));
    }
  }
  return positions;
}

/// The terms at one position of blocks that share their coefficients.
class TermGroup {
 public:
  TermGroup(Source& source, std::vector<const Term*> terms, bool normalised, const Kept& kept)
      : source_(source), kept_(kept), terms_(std::move(terms)) {
    // A constant, such as 0 for a good that lacks a covariate, goes with anything.
    const Term* model = nullptr;
    std::size_t count = 0;
    for (const Term* term : terms_) {
      const auto& own = categorical_.emplace_back(categorical_inputs(source, *term, normalised));
      if (term->inputs.empty()) continue;
      if (model != nullptr && own.size() != count) {
        throw InputError(
            fmt::format("{} and {} share a coefficient, but only one is categorical; "
                        "say which is meant with --categorical or --numeric",
                        model->name, term->name));
      }
      model = term;
      count = own.size();
    }
    for (std::size_t f = 0; f < count; ++f) {
      std::vector<const Variable*> variables;
      for (std::size_t b = 0; b < terms_.size(); ++b) {
        if (!terms_[b]->inputs.empty()) variables.push_back(terms_[b]->inputs[categorical_[b][f]]);
      }
      levels_.push_back(find_levels(source, variables, kept));
      width_ *= levels_.back().names.size() - 1;
      if (width_ > kMaxMappedColumns) break;
    }
  }

  std::size_t width() const { return width_; }

  void append_to(std::vector<std::vector<Regressor>>& blocks) const {
    std::size_t variable = 0;
    for (std::size_t b = 0; b < terms_.size(); ++b) {
      const Term& term = *terms_[b];
      std::vector<std::vector<double>> inputs(term.inputs.size());
      const bool plain = !term.formula && categorical_[b].empty();
      bool reviewed = !term.formula;
      for (std::size_t k = 0; k < inputs.size(); ++k) {
        if (std::ranges::count(categorical_[b], k) > 0) {
          inputs[k].resize(kept_.cases.size());
          continue;
        }
        inputs[k] = source_.numbers(*term.inputs[k], kept_);
        if (term.formula && warn_of_codes(source_, *term.inputs[k], kept_)) reviewed = true;
      }
      if (plain) warn_of_suspects(source_, term.name, *term.inputs[0], kept_);
      for (std::size_t column = 0; column < width_; ++column) {
        const std::string name = set_indicators(b, variable, column, inputs);
        blocks[b].push_back({name, &term, evaluate_term(source_, term, inputs, kept_)});
        if (!reviewed) warn_of_outliers(source_, name, blocks[b].back().values, term.inputs, kept_);
      }
      if (!term.inputs.empty()) ++variable;
    }
  }

 private:
  /// Sets the categorical inputs for one of the term's columns, and returns that column's name:
  /// region=south, or price*region at region=south.
  std::string set_indicators(std::size_t block, std::size_t variable, std::size_t column,
                             std::vector<std::vector<double>>& inputs) const {
    const Term& term = *terms_[block];
    std::vector<std::string> parts;
    parts.reserve(categorical_[block].size());
    for (std::size_t f = 0; f < categorical_[block].size(); ++f) {
      const Levels& levels = levels_[f];
      const std::size_t k = categorical_[block][f];
      const int level = static_cast<int>(1 + column % (levels.names.size() - 1));
      column /= levels.names.size() - 1;
      std::ranges::transform(levels.of[variable], inputs[k].begin(),
                             [level](int own) { return own == level ? 1.0 : 0.0; });
      parts.push_back(term.inputs[k]->column->name + "=" + levels.names[level]);
      std::ranges::replace_if(
          parts.back(), [](unsigned char c) { return c < ' '; }, ' ');
    }
    if (parts.empty()) return term.name;
    return term.formula ? fmt::format("{} at {}", term.name, fmt::join(parts, " and ")) : parts[0];
  }

  Source& source_;
  const Kept& kept_;
  std::vector<const Term*> terms_;
  /// For each term, the positions of its categorical inputs, and for each of those its levels.
  std::vector<std::vector<std::size_t>> categorical_;
  std::vector<Levels> levels_;
  std::size_t width_ = 1;
};

}  // namespace

std::vector<std::vector<Regressor>> make_regressors(
    Source& source, const std::vector<const std::vector<Term>*>& blocks, bool normalised,
    const Kept& kept) {
  std::vector<std::vector<Regressor>> regressors(blocks.size());
  for (std::size_t position = 0; position < blocks[0]->size(); ++position) {
    std::vector<const Term*> terms(blocks.size());
    for (std::size_t b = 0; b < blocks.size(); ++b) terms[b] = &(*blocks[b])[position];
    const TermGroup group(source, terms, normalised && position == 0, kept);
    if (regressors[0].size() + group.width() > kMaxMappedColumns) {
      throw InputError(fmt::format(
          "with {} and the indicators, {} more columns than the limit of {}", terms[0]->name,
          normalised ? "an index has" : "the common regressors have", kMaxMappedColumns));
    }
    group.append_to(regressors);
  }
  return regressors;
}

}  // namespace bundlesim::intake
