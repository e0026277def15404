#include <fmt/format.h>

#include "reports/plots/plots.hpp"
#include "reports/summary/matches.hpp"
#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// A figure that the paper has too.
struct Compared {
  const Figure* figure;
  Shape shape;
  std::string hint;

  double tolerance() const { return kMatchLimit * error_against_paper(*figure); }
  bool differs() const { return figure->matches() == false; }
};

Facet agreement_facet(const Statistic& statistic, std::vector<Compared> figures) {
  std::erase_if(figures, [&](const Compared& one) { return one.figure->statistic != &statistic; });
  std::ranges::stable_sort(figures, {}, &Compared::differs);
  Extent extent;
  Tally tally;
  for (const Compared& one : figures) {
    extent.add(one.figure->published);
    extent.add(one.figure->measure.value);
    tally.add(*one.figure);
  }
  std::string title(statistic.name);
  if (tally.compared > 0) title += fmt::format(": {} of {} match", tally.matched, tally.compared);
  Facet facet(title, linear_axis("published", extent), linear_axis("ours", extent));
  facet.diagonal();
  for (const Compared& one : figures) {
    const Spot at{one.figure->published, one.figure->measure.value};
    facet.segments({{{at.x, at.y - one.tolerance()}, {at.x, at.y + one.tolerance()}}},
                   {one.differs() ? kVermilion : kSky}, 0.8);
  }
  for (const Compared& one : figures) {
    facet.marks({{one.figure->published, one.figure->measure.value}},
                {one.differs() ? kVermilion : kBlue, one.shape, "", one.differs()}, 2.6, one.hint);
  }
  return facet;
}

Plot agreement_plot(const Summary& summary, std::size_t run) {
  std::vector<Compared> figures;
  std::vector<std::string> estimators;
  std::vector<const Statistic*> statistics;
  Extent counts;
  Tally tally;
  for (const Series& series : summary.series) {
    if (series.run != run) continue;
    for (const Point& point : series.points) {
      for (const Figure& figure : point.figures) {
        if (figure.table == nullptr || figure.measure.count == 0) continue;
        figures.push_back(
            {&figure, look_of(add_once(estimators, upper_case(series.estimator))).shape,
             fmt::format("Table {} ({}), N = {}, {}: ours {}, published {}", figure.table->name,
                         point_title(summary, series, point), point.cell().n,
                         symbol(figure.parameter), decimal(figure.measure.value, 3),
                         decimal(figure.published, 3))});
        add_once(statistics, figure.statistic);
        counts.add(static_cast<double>(figure.measure.count));
        tally.add(figure);
      }
    }
  }
  const Results& results = *summary.runs[run].results;
  const std::string name = summary.runs.size() > 1 ? summary.runs[run].name : results.protocol;
  Plot plot{"Our figures against the paper's" + (name.empty() ? "" : ", under " + name),
            replications_text(counts) +
                ". A bar spans three standard errors either way, allowing for both simulations."};
  plot.id = summary.runs.size() > 1 ? "agreement " + name : "agreement";
  for (std::size_t i = 0; i < estimators.size(); ++i) {
    plot.legend.push_back({{kBlue, look_of(i).shape}, estimators[i]});
  }
  if (tally.compared > 0) plot.caption += " A figure matches when its bar meets the diagonal.";
  if (tally.matched < tally.compared) {
    plot.legend.push_back({{kVermilion, Shape::kCircle, "", true}, "hollow: does not match"});
  }
  for (const Statistic* statistic : statistics) {
    plot.facets.push_back(agreement_facet(*statistic, figures));
  }
  return plot;
}

}  // namespace

std::vector<Plot> agreement_plots(const Summary& summary) {
  std::vector<Plot> plots;
  plots.reserve(summary.runs.size());
  for (std::size_t run = 0; run < summary.runs.size(); ++run) {
    plots.push_back(agreement_plot(summary, run));
  }
  return plots;
}

}  // namespace bundlesim::reports
