#include "applied/estimation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <utility>

#include "applied/blocks.hpp"
#include "applied/scaling.hpp"

namespace bundlesim {
namespace {

void check_fit_memory(const DataSummary& data, const Method& method, std::size_t budget) {
  const auto bytes = [&](int people) {
    return method.estimator->memory(data.layout, people, {&method.options, 1});
  };
  if (bytes(data.people) <= budget) return;
  int fits = 0;
  for (int step = 1 << 30; step > 0; step /= 2) {
    if (step < data.people - fits && bytes(fits + step) <= budget) fits += step;
  }
  throw InputError(data.source,
                   fmt::format("{} needs about {} MiB for {} people, and the budget (--memory) is "
                               "{} MiB, which is enough for {}",
                               method.estimator->name(), bytes(data.people) >> 20, data.people,
                               budget >> 20, fits));
}

void take_in_user_units(Estimation& result, const Fit& fit, const Scales& scales) {
  const Layout& layout = result.data.layout;
  const Method& method = result.method;
  const std::vector<Parameter> parameters = parameters_of(layout);
  const std::vector<Quantity> quantities = method.estimator->quantities(layout, method.options);
  for (std::size_t q = 0; q < quantities.size(); ++q) {
    const std::string& name = quantities[q].name;
    const Estimate& e = fit.estimates[q];
    if (quantities[q].kind == Quantity::Kind::kTest) {
      result.tests.push_back({name, e});
      continue;
    }
    const auto parameter = std::ranges::find(parameters, name, &Parameter::name);
    if (parameter == parameters.end()) {
      result.notes.push_back(name + " is left out: it is no coefficient of the model.");
      continue;
    }
    const double factor = scales.coefficient_factor(layout, *parameter);
    result.coefficients.push_back({*parameter,
                                   {e.value * factor, e.lower * factor, e.upper * factor,
                                    e.standard_error * factor, e.at_edge},
                                   method.number_or("lower", kMissing) * factor,
                                   method.number_or("upper", kMissing) * factor});
    for (const Curve& curve : fit.curves) {
      if (curve.parameter != name) continue;
      result.coefficients.back().curve = curve;
      for (double& at : result.coefficients.back().curve.at) at *= factor;
    }
  }
  result.criterion = fit.criterion;
  result.diagnostics = fit.diagnostics;
  for (Diagnostic& diagnostic : result.diagnostics) {
    diagnostic.value *= scales.of_covariate(layout, diagnostic.covariate);
  }
}

std::string as_sentence(std::string text) {
  if (!text.empty()) text[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(text[0])));
  return text.ends_with('.') ? text : text + '.';
}

void add_remarks(Estimation& result) {
  const Layout& layout = result.data.layout;
  const std::string name = result.method.estimator->name();
  for (const Coefficient& c : result.coefficients) {
    if (!c.estimate.at_edge) continue;
    result.warnings.push_back(fmt::format(
        "The optimum of {} touches the edge of its search box, [{:.4g}, {:.4g}], so the data may "
        "not bound it. --set lower=... --set upper=... move the box.",
        c.parameter.name, c.box_lower, c.box_upper));
  }
  for (const Normalisation& normalisation : result.normalisations) {
    if (normalisation.basis == Normalisation::Basis::kCriterion && normalisation.index > 0 &&
        std::ranges::any_of(result.tests, &InteractionTest::detected)) {
      result.warnings.push_back(fmt::format(
          "The sign of {} was chosen on all the data, which makes a false detection of an "
          "interaction more likely. --bundle-sign sets it.",
          layout.indices[normalisation.index].covariates[0].name));
    }
    if (normalisation.basis != Normalisation::Basis::kAssumed) continue;
    result.warnings.push_back(
        fmt::format("The criterion cannot tell the sign of {}, which is taken as 1. {} sets it.",
                    layout.indices[normalisation.index].covariates[0].name,
                    normalisation.index == 0 ? "--sign" : "--bundle-sign"));
  }
  if (layout.index_count() == layout.goods) {
    result.notes.emplace_back(
        "No bundle has a covariate, so there is no gamma to estimate and no interaction test.");
  }
  const auto reported = [&](const Parameter& parameter) {
    return std::ranges::any_of(result.coefficients, [&](const Coefficient& c) {
      return c.parameter.name == parameter.name;
    });
  };
  std::vector<std::string> absent;
  for (const Parameter& parameter : parameters_of(layout)) {
    if (!reported(parameter)) absent.push_back(parameter.name);
  }
  if (!absent.empty()) {
    result.notes.push_back(fmt::format("Not estimated by {}: {}.", name, fmt::join(absent, ", ")));
  }
}

}  // namespace

bool Estimation::has_intervals() const {
  return std::ranges::any_of(coefficients,
                             [](const Coefficient& c) { return !std::isnan(c.estimate.lower); });
}

Estimation estimate(Dataset data, const Method& method, const EstimationSettings& settings) {
  const int threads = settings.threads > 0 ? settings.threads : tbb::info::default_concurrency();
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena arena(threads);
  arena.execute([&] { check_fit_memory(data.summary, method, settings.memory_budget); });

  Sample& sample = data.sample;
  const Scales scales = settings.standardise ? standardise(sample) : unit_scales(sample.layout);
  const Stream stream(settings.seed, "data", sample.people(), 1);
  std::string stage;
  const auto fit = [&](const Method& how, const std::string& purpose) {
    const std::string now = "fitting " + how.estimator->name() + purpose;
    if (settings.progress && std::exchange(stage, now) != now) settings.progress(now);
    return arena.execute([&] {
      return how.estimator->fit({sample, {&how.options, 1}, stream, true}).at(0);
    });
  };

  Estimation result;
  result.data = data.summary;
  result.method = method;
  result.seed = settings.seed;
  result.standardised = settings.standardise;
  result.normalisations = settle_signs(sample, data.signs, method.estimator->minimises(), [&] {
    return fit(method.point_estimates_only(), " to compare signs");
  });

  const double draws = method.number_or("bootstrap", 0);
  const Fit final_fit =
      fit(method,
          draws > 0 ? fmt::format(" with {} bootstrap draws (--set bootstrap=0 skips them)", draws)
                    : "");
  if (!final_fit.ok()) {
    throw std::runtime_error(fmt::format("{} failed on {}: {}", method.estimator->name(),
                                         data.summary.source, final_fit.failure));
  }
  result.notes = data.summary.notes;
  result.warnings = data.summary.warnings;
  for (const std::string& warning : final_fit.warnings) {
    result.warnings.push_back(as_sentence(warning));
  }
  take_in_user_units(result, final_fit, scales);
  add_remarks(result);
  return result;
}

std::vector<std::string> columns_of(const Layout& layout, const Parameter& parameter) {
  std::vector<std::string> names;
  for (const int block :
       sharing_blocks(layout, parameter.common ? layout.index_count() : parameter.index)) {
    names.push_back(block_covariates(layout, block)[parameter.column].name);
  }
  return names;
}

std::string owner_of(const DataSummary& data, const Parameter& parameter) {
  if (parameter.index == 0 && !parameter.common) return "goods";
  return goods_label(data.layout.indices[parameter.index].goods, data.goods);
}

}  // namespace bundlesim
