#pragma once

#include <string>
#include <vector>

#include "reports/summary/summary.hpp"

namespace bundlesim::reports {

/// The figures of the first label less those of the second, wherever both saw the same samples.
/// In grids, points pair when they agree on the axes that both have. No labels give no series;
/// otherwise it throws InputError unless they are two that have something in common.
std::vector<Series> paired_series(const std::vector<Series>& series,
                                  const std::vector<std::string>& labels);

/// The terms behind a figure that the point has.
NumberedTerms numbered_terms(const Point& point, const std::string& parameter,
                             const Statistic& statistic, Replications only = {});
/// In each replication, the mean of several parameters' terms.
NumberedTerms pooled_terms(const Point& point, const std::vector<std::string>& parameters,
                           const Statistic& statistic, Replications only = {});

/// The first point's statistic less the second's, each as if it had only the samples of both.
Measure gap_between(const Point& first, const Point& second,
                    const std::vector<std::string>& parameters, const Statistic& statistic);

}  // namespace bundlesim::reports
