#include "applied/estimation.hpp"

#include <fmt/format.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <mutex>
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

std::string draws_text(int draws) {
  if (draws == 0) return "";
  return fmt::format(" with {} bootstrap draws (--set bootstrap=0 skips them)", draws);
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
  const int draws = static_cast<int>(method.number_or("bootstrap", 0));
  int drawn = 0;
  std::mutex mutex;
  const auto on_draw = [&] {
    const std::lock_guard lock(mutex);
    if (settings.drawn) settings.drawn(++drawn, draws);
  };
  const auto fit = [&](const Method& how, const std::string& purpose) {
    const std::string now = "fitting " + how.estimator->name() + purpose;
    if (settings.progress && std::exchange(stage, now) != now) settings.progress(now);
    return arena.execute([&] {
      return how.estimator->fit({sample, {&how.options, 1}, stream, true, on_draw}).at(0);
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

  const Fit final_fit = fit(method, draws_text(draws));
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
