#include "cli/replay_text.hpp"

#include <fmt/format.h>

#include <cmath>

#include "cli/columns.hpp"

namespace bundlesim::cli {
namespace {

std::string replay_figure(double value, int digits) {
  return std::isnan(value) ? "-" : fmt::format("{:.{}g}", value, digits);
}

std::string fit_text(const Cell& cell, const Fit& fit, int digits) {
  if (!fit.ok()) return "  The fit failed: " + fit.failure + '\n';
  TextRows rows = {{"", "truth", "estimate", "lower", "upper", "std. error", ""}};
  for (std::size_t q = 0; q < cell.quantities.size(); ++q) {
    const Estimate& estimate = fit.estimates[q];
    rows.push_back({cell.quantities[q].name, replay_figure(cell.truth[q], 6)});
    for (const double value :
         {estimate.value, estimate.lower, estimate.upper, estimate.standard_error}) {
      rows.back().push_back(replay_figure(value, digits));
    }
    rows.back().emplace_back(estimate.at_edge ? "at the edge" : "");
  }
  TextRows facts;
  if (!std::isnan(fit.criterion))
    facts.push_back({"criterion", replay_figure(fit.criterion, digits)});
  for (const Diagnostic& fact : fit.diagnostics) {
    facts.push_back({fact.name, replay_figure(fact.value, 6)});
  }
  return in_columns(rows, "<>>>>><") + (facts.empty() ? "" : '\n' + in_columns(facts, "<>"));
}

}  // namespace

std::string replay_text(const Cell& cell, std::int64_t replication, const Replay& replay) {
  const bool differs = replay.differs();
  // Every digit, since the two may differ in the last.
  const int digits = differs ? 17 : 6;
  const char* verdict = differs            ? "DIFFERS from the stored fit"
                        : replay.identical ? "identical to the stored fit"
                                           : "not in the file";
  std::string text = fmt::format("Replication {} of {}: {}\n{}", replication, cell_name(cell),
                                 verdict, fit_text(cell, replay.fit, digits));
  for (const std::string& warning : replay.fit.warnings) text += "  Warning: " + warning + '\n';
  if (!differs || !replay.stored) return text;
  text += "Stored:\n" + fit_text(cell, *replay.stored, digits);
  if (!replay.differs_by_revision()) return text;
  return text + fmt::format(
                    "The estimator has changed: revision {} of {} made the stored fit, and this "
                    "bundlesim has revision {}.\n",
                    replay.stored_revision, cell.estimator, replay.revision);
}

std::string curves_csv(const Fit& fit) {
  std::string text = "parameter,value,criterion\n";
  for (const Curve& curve : fit.curves) {
    for (std::size_t i = 0; i < curve.at.size(); ++i) {
      text += fmt::format("{},{},{}\n", curve.parameter, curve.at[i], curve.criterion[i]);
    }
  }
  return text;
}

}  // namespace bundlesim::cli
