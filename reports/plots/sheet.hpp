#pragma once

#include <string>
#include <vector>

#include "reports/plots/plots.hpp"

/// A plot as a picture of its own.
namespace bundlesim::reports {

/// The width of a page's text in centimetres, unless the user gives another.
inline constexpr double kTextWidth = 16;

/// The facets that stand abreast, and can still be read, in this many centimetres.
int facets_across(double width);

/// With the title, the legend and the caption, on one page of at most `width` centimetres.
std::string standalone_pdf(const Plot& plot, double width);
/// The legend and the facets alone, in as many files as it takes for each to fit a page.
std::vector<std::string> bare_pdfs(const Plot& plot, double width);

}  // namespace bundlesim::reports
