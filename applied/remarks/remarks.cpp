#include "applied/remarks/remarks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "applied/fitting/blocks.hpp"
#include "estimators/logit/bundle_logit.hpp"

namespace bundlesim {
namespace {

bool opens_with_a_column(const std::string& text, const Layout& layout) {
  for (int block = 0; block < block_count(layout); ++block) {
    for (const Covariate& covariate : block_covariates(layout, block)) {
      if (text.starts_with(covariate.name + ' ')) return true;
    }
  }
  return false;
}

std::string as_sentence(std::string text, const Layout& layout) {
  if (!text.empty() && !opens_with_a_column(text, layout)) {
    text[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(text[0])));
  }
  return text.ends_with('.') ? text : text + '.';
}

/// Whether the criterion at an end of the curve is nearly as good as at its best.
bool levels_off(const Curve& curve, bool minimises) {
  constexpr double kShareOfRange = 0.03;
  if (curve.criterion.empty()) return false;
  const auto [low, high] = std::ranges::minmax(curve.criterion);
  const double best = minimises ? low : high;
  return std::min(std::abs(curve.criterion.front() - best),
                  std::abs(curve.criterion.back() - best)) < kShareOfRange * (high - low);
}

void warn_of_unbounded(Estimation& result) {
  const Traits::Box box = result.method.traits(result.data.layout).box.value_or(Traits::Box());
  std::vector<std::string> level;
  for (const Coefficient& c : result.coefficients) {
    if (c.estimate.at_edge) {
      result.warnings.push_back(fmt::format(
          "The optimum of {} touches the edge of its search box, [{:.4g}, {:.4g}], so the data may "
          "not bound it.{}",
          c.parameter.name, c.box_lower, c.box_upper,
          box.lower.empty()
              ? ""
              : fmt::format(" --set {}=... --set {}=... move the box.", box.lower, box.upper)));
    } else if (levels_off(c.curve, result.method.estimator->minimises())) {
      level.push_back(c.parameter.name);
    }
  }
  if (level.empty()) return;
  result.warnings.push_back(fmt::format(
      "The criterion is nearly as good at an edge of the search box as at the estimate of {}, so "
      "the data say little about size there. --save criterion.svg draws it.",
      fmt::join(level, ", ")));
}

void warn_of_stray_intervals(Estimation& result) {
  std::vector<std::string> names;
  for (const Coefficient& c : result.coefficients) {
    const Estimate& e = c.estimate;
    if (e.value < e.lower || e.value > e.upper) names.push_back(c.parameter.name);
  }
  if (names.empty()) return;
  result.warnings.push_back(fmt::format(
      "The interval of {} excludes its own estimate: nearly all draws fall on one side of it, so "
      "neither can be trusted.",
      fmt::join(names, " and of ")));
}

/// Whether any estimate is in units of this index's normalised covariate.
bool sets_a_scale(const Estimation& result, const Normalisation& n) {
  return n.of_goods() || std::ranges::any_of(result.coefficients, [&](const Coefficient& c) {
           return c.parameter.index == n.index;
         });
}

/// An estimator that gives the t ratio of its normalisation speaks for itself. For the others a
/// logit is fitted to judge by.
void warn_of_weakness(Estimation& result, const Normalisation& n, const std::string& column) {
  if (!sets_a_scale(result, n)) return;
  const auto own =
      std::ranges::find(result.diagnostics, normalised_t_label(column), &Diagnostic::name);
  if (own != result.diagnostics.end()) {
    if (!(n.t_ratio > 2 * std::max(own->value, kWeakNormalisation))) return;
    result.warnings.push_back(fmt::format(
        "A few extreme values drive this fit: with them pulled in, the t ratio of {} rises from "
        "{:.1f} to {:.1f}. Take logs, or use an estimator that is not parametric.",
        column, own->value, n.t_ratio));
    return;
  }
  // Few choices turn on a bundle's index, so in a small sound sample its t ratio is often under 3.
  const bool weak = n.t_ratio < (n.of_goods() ? kWeakNormalisation : 2);
  const bool forced = n.basis == Normalisation::Basis::kCriterion && std::isnan(n.rival_criterion);
  if (n.t_ratio <= -kWeakNormalisation && forced) {
    result.warnings.push_back(disagreement_on_sign(result, n, n.sign) + '.');
  } else if (n.t_ratio <= -kWeakNormalisation) {
    result.warnings.push_back(fmt::format(
        "The coefficient of {} is fixed at {}, but a logit finds the other sign (t ratio {:.1f}). "
        "With the wrong sign no estimate means anything; {} sets it.",
        column, n.sign, -n.t_ratio, sign_flag(n)));
  } else if (weak) {
    result.warnings.push_back(
        as_sentence(weak_normalisation_warning(column, n.t_ratio), result.data.layout));
  }
  if (n.margin < kNearTie && (weak || std::isnan(n.t_ratio))) {
    result.warnings.push_back(fmt::format(
        "The two signs of {} nearly tie: the criterion is {:.6g} with {} and {:.6g} with {}. The "
        "intervals take the sign as known; {} sets it.",
        column, n.criterion, n.sign, n.rival_criterion, -n.sign, sign_flag(n)));
  }
}

void warn_of_signs(Estimation& result) {
  const bool detected = std::ranges::any_of(result.tests, &InteractionTest::detected);
  for (const Normalisation& n : result.normalisations) {
    const std::string& column = result.data.layout.indices[n.index].covariates[0].name;
    warn_of_weakness(result, n, column);
    if (n.basis == Normalisation::Basis::kAssumed) {
      result.warnings.push_back(
          fmt::format("The criterion cannot tell the sign of {}, which is taken as 1. {} sets it.",
                      column, sign_flag(n)));
    } else if (n.basis != Normalisation::Basis::kGiven && !n.of_goods() && detected) {
      result.warnings.push_back(
          fmt::format("The sign of {} was chosen on all the data, which makes a false detection of "
                      "an interaction more likely. --bundle-sign sets it.",
                      column));
    }
  }
}

/// A parametric estimator says itself what it does about them.
void warn_of_unmade_choices(Estimation& result) {
  const DataSummary& data = result.data;
  if (result.method.traits(data.layout).parametric) return;
  for (int choice = 0; choice < std::ssize(data.choice_counts); ++choice) {
    if (data.choice_counts[choice] > 0) continue;
    result.warnings.push_back(
        fmt::format("The choice {} is made in none of the rows.", goods_label(choice, data.goods)));
  }
}

void note_what_is_left_out(Estimation& result) {
  const Layout& layout = result.data.layout;
  if (layout.index_count() == layout.goods) {
    result.notes.emplace_back(
        "No bundle has a covariate, so there is no gamma to estimate and no interaction test.");
  }
  std::vector<std::string> absent;
  for (const Parameter& parameter : parameters_of(layout)) absent.push_back(parameter.name);
  for (const Coefficient& c : result.coefficients) std::erase(absent, c.parameter.name);
  if (absent.empty()) return;
  result.notes.push_back(fmt::format("Not estimated by {}: {}.", result.method.estimator->name(),
                                     fmt::join(absent, ", ")));
}

}  // namespace

std::string disagreement_on_sign(const Estimation& result, const Normalisation& n, int found) {
  return fmt::format(
      "The estimator and a logit disagree: {0} finds that {1} {2} utility, and a logit that it {3} "
      "it (t ratio {4:.1f}). That can mean that {1} moves too closely with other covariates for "
      "its own effect to show, or that it is related to tastes, as a price that stands for quality "
      "is. Neither sign can be trusted",
      result.method.estimator->name(), result.data.layout.indices[n.index].covariates[0].name,
      found > 0 ? "raises" : "lowers", found > 0 ? "lowers" : "raises", std::abs(n.t_ratio));
}

void note_shared_columns(Estimation& result, const Sample& sample) {
  const Layout& layout = sample.layout;
  for (int k = 0; k < layout.width(0) && !layout.separate_slopes; ++k) {
    for (int j = 0; j < layout.goods; ++j) {
      const auto own = sample.x[j].col(k);
      const auto same = [&](const Eigen::MatrixXd& x) { return x.col(k) == own; };
      if (own.minCoeff() == own.maxCoeff() ||
          std::none_of(sample.x.begin() + j + 1, sample.x.begin() + layout.goods, same)) {
        continue;
      }
      result.notes.push_back(fmt::format(
          "{} serves more than one good, with one coefficient; --common gives each good its own.",
          layout.indices[j].covariates[k].name));
      break;
    }
  }
}

void add_remarks(Estimation& result, const Fit& fit) {
  for (const std::string& warning : fit.warnings) {
    result.warnings.push_back(as_sentence(warning, result.data.layout));
  }
  warn_of_unmade_choices(result);
  warn_of_unbounded(result);
  warn_of_stray_intervals(result);
  warn_of_signs(result);
  if (!result.method.note.empty()) result.notes.push_back(result.method.note);
  note_what_is_left_out(result);
  result.notes.insert(result.notes.end(), fit.notes.begin(), fit.notes.end());
}

}  // namespace bundlesim
