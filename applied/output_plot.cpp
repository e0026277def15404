#include <algorithm>

#include "applied/output.hpp"
#include "reports/plots/plots.hpp"
#include "reports/words.hpp"

namespace bundlesim {
namespace {

constexpr reports::Look kCriterionLook{reports::kBlue, reports::Shape::kLine};
constexpr reports::Look kEstimateLook{reports::kVermilion, reports::Shape::kLine};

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
  const std::string columns = reports::joined(columns_of(data.layout, c.parameter), ", ");
  reports::Facet facet(columns + " (" + owner_of(data, c.parameter) + ")",
                       reports::linear_axis(c.parameter.name, across),
                       reports::linear_axis("criterion less its best", up));
  facet.vertical(c.estimate.lower);
  facet.vertical(c.estimate.upper);
  facet.vertical(c.estimate.value, kEstimateLook);
  facet.line(spots, kCriterionLook);
  return facet;
}

}  // namespace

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
