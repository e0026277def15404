#pragma once

#include <set>
#include <string>
#include <vector>

#include "reports/layout/factors.hpp"

/// The sentences under a table or a figure that arranges data by factors.
namespace bundlesim::reports {

/// For each estimator, its kind of intervals and its failed fits, and whether some of its points
/// are among `best_of_grid`.
std::vector<std::string> estimator_notes(const Summary& summary, const Data& data,
                                         const std::set<const Point*>& best_of_grid = {});

/// The caveats of the methods whose figures are among the data.
std::vector<std::string> caveats_of(const Data& data);

/// What the figures are of, what the statistics mean, the notes above, and the designs' constants
/// and true values.
std::vector<std::string> layout_notes(const Summary& summary, const Data& data,
                                      const std::vector<Factor>& fixed);

/// Passes on to `options.warn` what the reader of an exhibit without notes would miss.
void warn_in_place_of_notes(const Summary& summary);

/// "RMSE by design and N"
std::string default_caption(const Summary& summary, const Data& data, std::string_view link,
                            const std::vector<Factor>& factors);

}  // namespace bundlesim::reports
