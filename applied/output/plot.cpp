#include <algorithm>
#include <cmath>

#include "applied/fitting/sensitivity.hpp"
#include "applied/output.hpp"
#include "reports/plots/plots.hpp"
#include "reports/words.hpp"

namespace bundlesim {
namespace {

constexpr reports::Look kCriterionLook{reports::kBlue, reports::Shape::kLine};
constexpr reports::Look kEstimateLook{reports::kVermilion, reports::Shape::kLine};

std::string facet_title(const DataSummary& data, const Parameter& parameter) {
  return reports::joined(columns_of(data.layout, parameter), ", ") + " (" +
         owner_of(data, parameter) + ")";
}

reports::Facet criterion_facet(const DataSummary& data, const Coefficient& c, bool minimises) {
  const auto [low, high] = std::ranges::minmax(c.curve.criterion);
  reports::Extent across;
  reports::Extent up;
  std::vector<reports::Spot> spots;
  for (std::size_t i = 0; i < c.curve.at.size(); ++i) {
    spots.push_back({c.curve.at[i], c.curve.criterion[i] - (minimises ? low : high)});
    across.add(spots.back().x);
    up.add(spots.back().y);
  }
  reports::Facet facet(facet_title(data, c.parameter),
                       reports::linear_axis(c.parameter.name, across),
                       reports::linear_axis("criterion less its best", up));
  facet.vertical(c.estimate.lower);
  facet.vertical(c.estimate.upper);
  facet.vertical(c.estimate.value, kEstimateLook);
  facet.line(spots, kCriterionLook);
  return facet;
}

reports::Facet sensitivity_facet(const Estimation& estimation, std::size_t k) {
  reports::Extent up;
  std::vector<reports::Spot> spots;
  std::vector<reports::Segment> intervals;
  for (std::size_t i = 0; i < estimation.sensitivity.size(); ++i) {
    if (!estimation.sensitivity[i].failure.empty()) continue;
    const Estimate& e = estimation.sensitivity[i].estimates[k];
    const auto x = static_cast<double>(i);
    spots.push_back({x, e.value});
    if (!std::isnan(e.lower)) intervals.push_back({{x, e.lower}, {x, e.upper}});
    for (const double value : {e.value, e.lower, e.upper}) up.add(value);
  }
  const Coefficient& c = estimation.coefficients[k];
  reports::Facet facet(facet_title(estimation.data, c.parameter),
                       reports::category_axis("bandwidths", {"half", "as set", "twice"}),
                       reports::linear_axis(c.parameter.name, up));
  facet.horizontal(c.estimate.value);
  facet.segments(intervals, kCriterionLook, 2);
  facet.marks(spots, {reports::kVermilion}, 4);
  return facet;
}

}  // namespace

std::string sensitivity_svg(const Estimation& estimation) {
  reports::Plot plot{"The estimates of " + estimation.method.estimator->name() + " on " +
                         estimation.data.file_name() + ", by bandwidth",
                     "Each panel shows one coefficient, fitted three times to the same data.",
                     {{{reports::kVermilion}, "estimate"}}};
  if (estimation.has_intervals()) plot.legend.push_back({kCriterionLook, "interval"});
  plot.legend.push_back({reports::kGuide, "estimate at the bandwidths as set"});
  for (const BandwidthFit& fit : estimation.sensitivity) {
    if (fit.failure.empty()) continue;
    plot.caption += " The fit at " + bandwidths_phrase(fit.factor) + " failed.";
  }
  for (std::size_t k = 0; k < estimation.coefficients.size(); ++k) {
    plot.facets.push_back(sensitivity_facet(estimation, k));
  }
  return reports::standalone_svg(plot);
}

std::string criterion_svg(const Estimation& estimation) {
  const Estimator& estimator = *estimation.method.estimator;
  reports::Plot plot{
      "The criterion of " + estimator.name() + " on " + estimation.data.file_name(),
      std::string("Each panel moves one coefficient, with the others at their estimates. ") +
          (estimator.minimises() ? "Lower" : "Higher") + " is better.",
      {{kCriterionLook, "criterion"}, {kEstimateLook, "estimate"}}};
  if (estimation.has_intervals()) plot.legend.push_back({reports::kGuide, "interval"});
  for (const Coefficient& c : estimation.coefficients) {
    if (c.curve.at.empty()) continue;
    plot.facets.push_back(criterion_facet(estimation.data, c, estimator.minimises()));
  }
  if (plot.facets.empty()) throw InputError(estimator.name() + " gives no criterion to draw");
  return reports::standalone_svg(plot);
}

}  // namespace bundlesim
