#include "tests/reports/fixtures.hpp"

#include <cmath>
#include <iomanip>
#include <numbers>
#include <sstream>

#include "reports/published.hpp"

namespace bundlesim::testing {

Stream test_stream(std::string_view purpose, std::uint64_t index) { return {1, purpose, 0, index}; }

double normal(Stream& stream) {
  const double radius = std::sqrt(-2 * std::log(stream.uniform()));
  return radius * std::cos(2 * std::numbers::pi * stream.uniform());
}

CellResults cell_of(const std::string& design, const std::string& estimator, std::int64_t n,
                    const std::vector<std::string>& parameters, std::size_t replications,
                    const Estimates& estimates,
                    const std::vector<std::pair<std::string, Value>>& axes) {
  CellResults results;
  Cell& cell = results.cell;
  cell.design = design;
  cell.estimator = cell.label = estimator;
  cell.n = n;
  cell.axes = axes;
  cell.options = {axes.begin(), axes.end()};
  cell.planned = static_cast<std::int64_t>(replications);
  for (const std::string& name : parameters) cell.quantities.push_back({name});
  cell.truth.assign(parameters.size(), 1);
  for (std::size_t row = 0; row < replications; ++row) {
    results.replication.push_back(row + 1);
    results.status.push_back(0);
    results.criterion.push_back(0);
    for (std::size_t q = 0; q < parameters.size(); ++q) {
      results.estimates.push_back(estimates(row, q));
    }
  }
  return results;
}

CellResults cell_with_errors(const std::vector<double>& errors) {
  return cell_of("mine", "guess", 100, {"beta"}, errors.size(),
                 [&](std::size_t row, std::size_t) { return Estimate{1 + errors[row]}; });
}

Estimates normal_estimates(std::int64_t n, double deviation) {
  return [=](std::size_t row, std::size_t quantity) {
    Stream stream = Stream(1, "normal", n, row).fork("quantity", quantity);
    const double value = 1 + deviation * normal(stream);
    return Estimate{value, value - 1.96 * deviation, value + 1.96 * deviation};
  };
}

void fail_fit(CellResults& results, std::size_t row, const std::string& reason) {
  results.reasons.push_back(reason);
  results.status[row] = results.reasons.size();
  const std::size_t width = results.cell.quantities.size();
  for (std::size_t q = 0; q < width; ++q) results.estimates[row * width + q] = {};
}

Results results_of(std::vector<CellResults> cells) {
  Results results;
  results.format_version = 1;
  results.command = "bundlesim run study.json";
  results.cells = std::move(cells);
  return results;
}

Results paper_results(const std::string& protocol, std::size_t replications) {
  Results results = results_of({});
  results.protocol = protocol;
  for (const PaperTable& table : paper_tables()) {
    std::map<std::int64_t, std::vector<std::string>> parameters;
    std::map<std::int64_t, std::vector<double>> rmse;
    for (const PaperFigure& figure : table.figures) {
      if (figure.statistic != "RMSE") continue;
      parameters[figure.n].push_back(figure.parameter);
      rmse[figure.n].push_back(figure.value);
    }
    for (const auto& size : parameters) {
      const std::int64_t n = size.first;
      const auto estimates = [&](std::size_t row, std::size_t q) {
        const Estimate estimate = normal_estimates(n, rmse[n][q])(row, q);
        return table.estimator == "lad" ? Estimate{estimate.value} : estimate;
      };
      results.cells.push_back(
          cell_of(table.design, table.estimator, n, size.second, replications, estimates));
    }
  }
  return results;
}

Results grid_results() {
  Results results = results_of({});
  for (const std::int64_t n : {100, 400}) {
    for (const double c1 : {0.6, 1.0, 1.4, 1.8}) {
      for (const double c2 : {1.6, 2.0, 2.4, 2.8}) {
        const double deviation = (2 + std::abs(c1 - 1) + std::abs(c2 - 2)) / std::sqrt(n);
        results.cells.push_back(cell_of("mine", "mrc", n, {"beta", "gamma"}, 50,
                                        normal_estimates(n, deviation), {{"c1", c1}, {"c2", c2}}));
      }
    }
  }
  return results;
}

Results detection_results() {
  Results results = results_of({});
  for (const double scale : {0.0, 0.5, 1.0}) {
    for (const std::int64_t n : {100, 200}) {
      const auto estimates = [&](std::size_t row, std::size_t) {
        const double detections = 5 + 20 * scale * static_cast<double>(n) / 100;
        return Estimate{1, static_cast<double>(row) < detections ? 0.1 : 0, INFINITY};
      };
      Cell& cell =
          results.cells.emplace_back(cell_of("mine", "mrc", n, {"eta"}, 100, estimates)).cell;
      cell.quantities[0].kind = Quantity::Kind::kTest;
      cell.truth[0] = kMissing;
      cell.constants["eta_scale"] = scale;
      cell.axes.emplace_back("eta_scale", scale);
      cell.options["level"] = 0.95;
      cell.options["interaction_test"] = std::string("split");
    }
  }
  return results;
}

std::string report(const Results& results, const ReportOptions& options) {
  return render_report({&results, 1}, options);
}

std::vector<CsvRow> csv_rows(const Results& results, ReportOptions options) {
  if (options.format != ReportFormat::kReplications) options.format = ReportFormat::kCsv;
  std::istringstream lines(report(results, options));
  std::string header;
  std::getline(lines, header);
  std::vector<CsvRow> rows;
  for (std::string line; std::getline(lines, line);) {
    std::istringstream names(header);
    std::istringstream fields(line);
    CsvRow& row = rows.emplace_back();
    for (std::string name; std::getline(names, name, ',');) {
      if (fields.peek() == '"') {
        fields >> std::quoted(row[name], '"', '\0');
        fields.ignore();
      } else {
        std::getline(fields, row[name], ',');
      }
    }
  }
  return rows;
}

std::string squeezed(const std::string& text) {
  std::istringstream words(text);
  std::string line;
  for (std::string word; words >> word;) line += word + ' ';
  return line;
}

}  // namespace bundlesim::testing
