// What a C++ plugin's structs take and return. Include plugin.hpp.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "plugin.h"

namespace bundlesim::plugin {

using Model = bundlesim_model;
using Parameter = bundlesim_parameter;
using Option = bundlesim_option;
using Reported = bundlesim_quantity;
/// Constants, options or true values, by name.
using Numbers = std::map<std::string, double>;

inline constexpr double kNotComputed = std::numeric_limits<double>::quiet_NaN();

enum Column : std::uint8_t { kContinuous, kDiscrete };

/// The covariates of a design.
struct Shape {
  int goods = 2;
  int periods = 1;
  /// Those of each good.
  std::vector<Column> good{};
  /// For each bundle that has covariates, its goods as bits: 0b11 is {1, 2}. See plugin.h for the
  /// order.
  std::vector<std::pair<std::uint32_t, std::vector<Column>>> bundles{};
  std::vector<Column> common{};
  /// The names of columns outside every index, such as an instrument.
  std::vector<const char*> extra{};
};

class Random {
 public:
  explicit Random(const bundlesim_random& source) : source_(source) {}
  /// On the open interval (0, 1).
  double uniform() { return source_.uniform(source_.state); }
  double normal() { return source_.normal(source_.state); }

 private:
  const bundlesim_random& source_;
};

/// A view of a sample. Rows, indices and columns count from 0.
class Sample {
 public:
  explicit Sample(const bundlesim_sample& data, const bundlesim_extra& extra = {})
      : data_(data), extra_(extra) {}

  const Model& model() const { return *data_.model; }
  int people() const { return data_.people; }
  int rows() const { return data_.rows; }
  /// A person's rows end where those of the next begin.
  int first_row(int person) const { return data_.first_row[person]; }

  /// The indices are the goods, and then the bundles that have covariates.
  double& x(int row, int index, int column) { return data_.x[index][at(row, column)]; }
  double x(int row, int index, int column) const { return data_.x[index][at(row, column)]; }
  double& common(int row, int column) { return data_.common[at(row, column)]; }
  double common(int row, int column) const { return data_.common[at(row, column)]; }
  /// Bit j stands for good j + 1.
  std::uint32_t& choice(int row) { return data_.choice[row]; }
  std::uint32_t choice(int row) const { return data_.choice[row]; }
  /// An extra column, by row. Throws if the design has none of this name.
  std::span<double> extra(const std::string& name) { return find_extra(name); }
  std::span<const double> extra(const std::string& name) const { return find_extra(name); }

 private:
  std::span<double> find_extra(const std::string& name) const {
    std::string others;
    for (int k = 0; k < extra_.columns; ++k) {
      if (name == extra_.names[k]) return {extra_.values + at(0, k), at(0, 1)};
      others += (k == 0 ? ", only " : ", ") + std::string(extra_.names[k]);
    }
    throw std::invalid_argument("the sample has no extra column '" + name + "'" + others);
  }
  std::size_t at(int row, int column) const {
    return static_cast<std::size_t>(column) * data_.rows + row;
  }
  const bundlesim_sample& data_;
  bundlesim_extra extra_;
};

struct Estimate {
  double value = kNotComputed;
  double lower = kNotComputed;
  double upper = kNotComputed;
  double standard_error = kNotComputed;
  double p_value = kNotComputed;
};

struct Fit {
  /// By the name of the parameter or quantity.
  std::map<std::string, Estimate> estimates{};
  double criterion = kNotComputed;
};

inline Reported named_value(const char* name, const char* description = nullptr) {
  return {name, description, 0};
}

inline Reported named_test(const char* name, const char* description = nullptr) {
  return {name, description, 1};
}

inline Option number_option(const char* name, double fallback, double min, double max,
                            const char* help) {
  return {name, help, BUNDLESIM_NUMBER, fallback, min, max, nullptr};
}

inline Option integer_option(const char* name, double fallback, double min, double max,
                             const char* help) {
  return {name, help, BUNDLESIM_INTEGER, fallback, min, max, nullptr};
}

inline Option flag_option(const char* name, bool fallback, const char* help) {
  return {name, help, BUNDLESIM_FLAG, fallback ? 1.0 : 0.0, 0, 1, nullptr};
}

/// `words` is a static array that ends with nullptr. The first is the default.
inline Option word_option(const char* name, const char* const* words, const char* help) {
  return {name, help, BUNDLESIM_WORD, 0, 0, 0, words};
}

}  // namespace bundlesim::plugin
