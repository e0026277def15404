#pragma once

#include <span>
#include <string>
#include <vector>

#include "model/design.hpp"
#include "model/json.hpp"

namespace bundlesim {

/// Refuses, at `node`, a name for a variable or constant that formulas could not use.
void check_formula_name(const std::string& name, const JsonNode& node);

/// The values that a name takes, row by row.
struct FormulaInput {
  const double* values = nullptr;
  /// 0 if one value serves every row.
  std::size_t stride = 1;
  /// Read the row before, and 0 in a person's first period. Such an input may be the output.
  bool lagged = false;

  double at(std::size_t row, bool first_period) const {
    if (!lagged) return values[row * stride];
    return first_period ? 0 : values[row - 1];
  }
};

/// Every row, or those of one period: `first`, then each `step`-th.
struct RowSlice {
  std::size_t first = 0;
  std::size_t step = 1;
};

/// Arithmetic on named columns. Any number of threads may evaluate one.
class Formula {
 public:
  /// From text or a number. Throws InputError if it is malformed.
  explicit Formula(const JsonNode& node);

  const JsonNode& node() const { return node_; }
  /// What it reads, as written: "x", "x[2].mean".
  const std::vector<std::string>& names() const { return names_; }

  /// `inputs` follow `names()`. Each person has `periods` rows of `out`.
  void evaluate(std::span<const FormulaInput> inputs, int periods, std::span<double> out,
                RowSlice rows = {}) const;

 private:
  void scan();

  JsonNode node_;
  std::string text_;
  std::vector<std::string> names_;
};

/// The finite value of a number, or of a formula in the constants.
double constant_value(const JsonNode& node, const Design::Numbers& constants);

}  // namespace bundlesim
