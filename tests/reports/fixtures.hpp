#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "model/random.hpp"
#include "reports/report.hpp"

/// Results made without a simulation, whose distributions are known.
namespace bundlesim::testing {

Stream test_stream(std::string_view purpose, std::uint64_t index = 0);
double normal(Stream& stream);

/// The estimate of a quantity in a replication, both from 0.
using Estimates = std::function<Estimate(std::size_t row, std::size_t quantity)>;

/// A cell whose coefficients all have the true value 1. `axes` are options.
CellResults cell_of(const std::string& design, const std::string& estimator, std::int64_t n,
                    const std::vector<std::string>& parameters, std::size_t replications,
                    const Estimates& estimates,
                    const std::vector<std::pair<std::string, Value>>& axes = {});

/// One coefficient, beta, with these errors.
CellResults cell_with_errors(const std::vector<double>& errors);

/// Normal errors with this deviation, and 95% intervals. Cells of one n share their draws.
Estimates normal_estimates(std::int64_t n, double deviation);

void fail_fit(CellResults& results, std::size_t row, const std::string& reason);

Results results_of(std::vector<CellResults> cells);

/// Every cell of the paper's tables, with normal errors of the published RMSE.
Results paper_results(const std::string& protocol, std::size_t replications);

/// A 4 × 4 grid of c1 and c2 at two sample sizes, whose errors are least at (1, 2).
Results grid_results();

/// A test at three values of the constant eta_scale and two sample sizes. It detects an effect in
/// 5 + 20 · eta_scale · N / 100 of 100 replications.
Results detection_results();

std::string report(const Results& results, const ReportOptions& options = {});

using CsvRow = std::map<std::string, std::string>;
/// The rows of the CSV report, none of whose fields may hold a quotation mark.
std::vector<CsvRow> csv_rows(const Results& results, ReportOptions options = {});

/// The text with each run of spaces and line breaks as one space.
std::string squeezed(const std::string& text);

}  // namespace bundlesim::testing
