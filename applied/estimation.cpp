#include "applied/estimation.hpp"

#include <fmt/format.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <utility>

#include "applied/blocks.hpp"
#include "applied/remarks.hpp"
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

std::string draws_text(double draws, double seconds) {
  if (draws == 0) return "";
  const std::string wait = seconds >= 90  ? fmt::format(", about {:.0f} minutes", seconds / 60)
                           : seconds >= 5 ? fmt::format(", about {:.0f} seconds", seconds)
                                          : "";
  return fmt::format(" with {} bootstrap draws{} (--set bootstrap=0 skips them)", draws, wait);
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
  double fit_seconds = kMissing;
  const auto fit = [&](const Method& how, const std::string& purpose) {
    const std::string now = "fitting " + how.estimator->name() + purpose;
    if (settings.progress && std::exchange(stage, now) != now) settings.progress(now);
    const std::clock_t start = std::clock();
    Fit made = arena.execute([&] {
      return how.estimator->fit({sample, {&how.options, 1}, stream, true}).at(0);
    });
    fit_seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    return made;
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
  double seconds = kMissing;
  if (settings.progress && draws > 0 && method.draws_are_whole_fits()) {
    if (std::isnan(fit_seconds)) fit(method.point_estimates_only(), "");
    seconds = fit_seconds * draws / std::min(threads, tbb::info::default_concurrency());
  }
  const Fit final_fit = fit(method, draws_text(draws, seconds));
  if (!final_fit.ok()) {
    const bool negated = std::ranges::count(result.normalisations, -1, &Normalisation::sign) > 0;
    throw std::runtime_error(fmt::format(
        "{} failed on {}: {}{}", method.estimator->name(), data.summary.source, final_fit.failure,
        negated ? " (it sees a column whose sign is -1 negated)" : ""));
  }
  result.notes = data.summary.notes;
  result.warnings = data.summary.warnings;
  take_in_user_units(result, final_fit, scales);
  add_remarks(result, final_fit.warnings);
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
