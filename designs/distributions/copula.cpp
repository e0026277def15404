#include "designs/distributions/copula.hpp"

#include <fmt/format.h>

#include "designs/language/formula.hpp"
#include "model/error.hpp"

namespace bundlesim {
namespace {

/// Latent correlations between scores that differ in the good, in the period, and in both.
struct Correlations {
  double goods = 0;
  double periods = 0;
  double both = 0;
  /// Between one period and the next, in place of `periods` and `both`.
  double ar1 = 0;
};

Correlations read_correlations(const JsonNode& node, const Marginal& marginal, int columns,
                               int periods, const Design::Numbers& constants) {
  if (!node.is_object()) {
    if (columns * periods == 1) {
      node.fail("a person has one draw of this variable, so there is nothing to correlate");
    }
    const double all = read_latent(node, true, marginal, marginal, constants);
    return {all, all, all};
  }
  node.allow_keys({"goods", "periods", "both", "ar1", "with", "scale"});
  const bool observed = on_observed_scale(node);
  const auto read = [&](const char* key, bool applies, double fallback) {
    const auto member = node.find(key);
    if (!member) return fallback;
    if (!applies) {
      member->fail(
          fmt::format("there is nothing to correlate: this variable is drawn for {} "
                      "good(s) or bundle(s) in {} period(s)",
                      columns, periods));
    }
    return read_latent(*member, observed, marginal, marginal, constants);
  };
  Correlations r;
  r.goods = read("goods", columns > 1, 0);
  r.periods = read("periods", periods > 1, 0);
  r.both = read("both", columns > 1 && periods > 1, r.goods * r.periods);
  r.ar1 = read("ar1", periods > 1, 0);
  if (node.find("ar1") && (node.find("periods") || node.find("both"))) {
    node.at("ar1").fail(R"("ar1" takes the place of "periods" and "both"; for a lasting part too, )"
                        R"(add a "fixed" variable)");
  }
  return r;
}

}  // namespace

bool on_observed_scale(const JsonNode& correlation) {
  const auto scale = correlation.find("scale");
  if (!scale || scale->text() == "observed") return true;
  if (scale->text() == "latent") return false;
  scale->fail(unknown_name("scale", scale->text(), {"observed", "latent"}));
}

double read_latent(const JsonNode& node, bool observed, const Marginal& a, const Marginal& b,
                   const Design::Numbers& constants) {
  const double value = constant_value(node, constants);
  if (std::abs(value) > 1) node.fail(fmt::format("a correlation is from -1 to 1, not {}", value));
  if (!observed || value == 0) return value;
  const bool same = &a == &b;
  const PearsonCurve curve = a.pearson().with(b.pearson());
  if (!curve.exists()) {
    node.fail(fmt::format(
        "{} has no Pearson correlation, since its variance is zero or its tails are too heavy; "
        "give that of the copula, as in {{{}, \"scale\": \"latent\"}}",
        same ? "this distribution" : "one of the two distributions",
        same ? R"("goods": 0.5)" : R"("with": {...})"));
  }
  // The series converges slowly at −1 and 1, so a bound is good only to the digits printed.
  const double bound = curve.observed(std::copysign(1.0, value));
  if (std::abs(value) > std::abs(bound) + 1e-3) {
    node.fail(fmt::format("impossible correlation {}: {} cannot have one {} {:.3f}", value,
                          same ? "two draws of this distribution" : "these two distributions",
                          value < 0 ? "below" : "above", bound));
  }
  return curve.latent(value);
}

Copula::Copula(const JsonNode& node, const Marginal& marginal, int columns, int periods,
               const Design::Numbers& constants)
    : periods_(periods) {
  const Correlations r = read_correlations(node, marginal, columns, periods, constants);
  // The matrix has the four eigenspaces of a two-way analysis of variance. Its eigenvalue weighs
  // each correlation by count − 1 along a mean, and by −1 along contrasts.
  const auto root = [&](bool column_contrast, bool period_contrast) {
    if ((column_contrast && columns == 1) || (period_contrast && periods == 1)) return 0.0;
    const double a = column_contrast ? -1 : columns - 1;
    const double b = period_contrast ? -1 : periods - 1;
    const double eigenvalue = 1 + a * r.goods + b * r.periods + a * b * r.both;
    if (eigenvalue < -1e-6) {
      node.fail(
          fmt::format("impossible correlation: a person's {} draws cannot have these "
                      "correlations all at once (the copula's matrix has eigenvalue {:.3g})",
                      columns * periods, eigenvalue));
    }
    return std::sqrt(std::max(eigenvalue, 0.0));
  };
  ar1_ = r.ar1;
  own_ = root(true, true);
  column_ = (root(true, false) - own_) / periods;
  period_ = (root(false, true) - own_) / columns;
  all_ = (root(false, false) - root(true, false) - root(false, true) + own_) / (columns * periods);
}

void Copula::apply(Columns& scores) const {
  std::vector<double> period_sums(periods_);
  const double news = std::sqrt(1 - ar1_ * ar1_);
  for (std::size_t first = 0; first < scores[0].size(); first += periods_) {
    double total = 0;
    for (int t = 0; t < periods_; ++t) {
      double sum = 0;
      for (const std::vector<double>& column : scores) sum += column[first + t];
      period_sums[t] = sum;
      total += sum;
    }
    for (std::vector<double>& column : scores) {
      double* z = &column[first];
      double sum = 0;
      for (int t = 0; t < periods_; ++t) sum += z[t];
      const double shared = column_ * sum + all_ * total;
      for (int t = 0; t < periods_; ++t) z[t] = own_ * z[t] + period_ * period_sums[t] + shared;
      for (int t = 1; t < periods_ && ar1_ != 0; ++t) z[t] = ar1_ * z[t - 1] + news * z[t];
    }
  }
}

}  // namespace bundlesim
