#include <fmt/format.h>

#include <cmath>

#include "reports/plots/plots.hpp"
#include "reports/plots/trace.hpp"
#include "reports/summary/bandwidths.hpp"
#include "reports/summary/paired.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// The vertical axis ends at this many times the least MSE, so that the trough stays legible.
constexpr double kTroughDepths = 4;

constexpr Look kWholeError{kInk, Shape::kCircle};
constexpr Look kSquaredBias{kVermilion, Shape::kTriangle};
constexpr Look kVariance{kBlue, Shape::kSquare};

Facet trade_off_facet(const BandwidthSweep& sweep, const BandwidthProfile& profile) {
  Trace whole{kWholeError};
  Trace bias{kSquaredBias};
  Trace variance{kVariance};
  Axis x = log_axis(sweep.axis + " (log scale)", {profile.values.front(), profile.values.back()});
  x.ticks.clear();
  Extent y{0, 0};
  for (std::size_t i = 0; i < profile.points.size(); ++i) {
    const auto measure = [&](const char* name) {
      const Statistic& statistic = statistic_named(name);
      return reduce(statistic.reduction,
                    numbered_terms(*profile.points[i], sweep.parameter, statistic).terms);
    };
    const double at = profile.values[i];
    const Measure mse = measure("MSE");
    const double square = std::pow(measure("MBIAS").value, 2);
    whole.measures.emplace_back(at, mse);
    bias.measures.emplace_back(at, Measure{square});
    variance.measures.emplace_back(at, Measure{mse.value - square});
    x.ticks.push_back({at, to_text(at)});
    y.add(std::min(mse.value + kBarErrors * mse.mcse, kTroughDepths * profile.rmse * profile.rmse));
  }
  Facet facet(sample_size(profile.n()), x, linear_axis("squared error", y));
  if (!profile.at_end(profile.best)) facet.vertical(profile.best);
  for (const Trace* trace : {&bias, &variance, &whole}) draw_measures(facet, *trace, true);
  return facet;
}

}  // namespace

std::vector<Plot> bandwidth_plots(const Summary& summary) {
  std::vector<Plot> plots;
  for (const BandwidthSweep& sweep : bandwidth_sweeps(summary)) {
    const Series& series = *sweep.series;
    const std::string subject = joined({summary.title(series), settings_text(sweep.held)}, ", ");
    Plot plot{fmt::format("{}: bias and variance of {} along {}", subject, symbol(sweep.parameter),
                          sweep.axis),
              "",
              {{kWholeError, "MSE"},
               {kVariance, "variance"},
               {kSquaredBias, "squared bias"},
               {kGuide, "best constant"}},
              {},
              fmt::format("bandwidth {} {} {}", subject, sweep.parameter, sweep.axis),
              series.design};
    Extent counts;
    for (const BandwidthProfile& profile : sweep.profiles) {
      plot.facets.push_back(trade_off_facet(sweep, profile));
      for (const Point* point : profile.points)
        counts.add(static_cast<double>(point->fits() - point->failed));
    }
    plot.caption = fmt::format(
        "{}. Bars span two MCSEs either way. Each panel has its own scale, which ends "
        "by {} times its least MSE.",
        replications_text(counts), kTroughDepths);
    plots.push_back(std::move(plot));
  }
  return plots;
}

}  // namespace bundlesim::reports
