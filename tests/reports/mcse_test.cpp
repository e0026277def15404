// Each MCSE formula against the spread of its statistic over many independent studies.

#include <cmath>

#include "reports/summary/paired.hpp"
#include "reports/summary/rates.hpp"
#include "tests/reports/fixtures.hpp"
#include "tests/support/catch.hpp"

namespace bundlesim::testing {
namespace {

using namespace reports;

// A spread over 600 studies is itself uncertain by 3%. The rest of the tolerance is for formulas
// that are exact only in the limit.
constexpr int kStudies = 600;
constexpr std::size_t kStudySize = 250;
constexpr double kSpreadTolerance = 0.12;

class Calibration {
 public:
  void add(const Measure& measure) {
    sum_ += measure.value;
    squares_ += measure.value * measure.value;
    variances_ += measure.mcse * measure.mcse;
  }
  /// The root mean square of the MCSEs, over the standard deviation of the values.
  double ratio() const {
    return std::sqrt(variances_ / kStudies /
                     ((squares_ - sum_ * sum_ / kStudies) / (kStudies - 1)));
  }

 private:
  double sum_ = 0;
  double squares_ = 0;
  double variances_ = 0;
};

double draw_error(const std::string& shape, Stream& stream) {
  if (shape == "skewed") return -std::log(stream.uniform()) - 0.7;
  const double z = normal(stream);
  if (shape == "with outliers") return stream.uniform() < 0.1 ? 4 * z : z;
  // As from a search in a narrow box.
  if (shape == "piled up at the edges") return std::clamp(z, -1.0, 1.0);
  return z;
}

CellResults study_of(const std::vector<double>& errors, Stream& stream) {
  return cell_of("mine", "guess", 100, {"beta"}, errors.size(), [&](std::size_t row, std::size_t) {
    const double half = 0.5 + 1.5 * stream.uniform();
    const double value = 1 + errors[row];
    return Estimate{value, value - half, value + half};
  });
}

TEST_CASE("MCSEs agree with the spread over repeated studies") {
  const std::string shape = GENERATE("normal", "skewed", "with outliers", "piled up at the edges");
  std::map<std::string, Calibration> own;
  std::map<std::string, Calibration> paired;
  for (int study = 0; study < kStudies; ++study) {
    Stream stream = test_stream(shape, study);
    std::vector<double> errors;
    std::vector<double> rival_errors;
    while (errors.size() < kStudySize) {
      errors.push_back(draw_error(shape, stream));
      rival_errors.push_back(0.1 + errors.back() + 0.6 * normal(stream));
    }
    const CellResults results = study_of(errors, stream);
    const CellResults rival = study_of(rival_errors, stream);
    for (const char* name : {"MBIAS", "RMSE", "MED", "MAD", "SD", "COVERAGE", "LENGTH", "POWER"}) {
      const Statistic& statistic = statistic_named(name);
      const std::vector<double> terms = terms_of(results, 0, statistic);
      own[name].add(reduce(statistic.reduction, terms));
      paired[name].add(paired_difference(statistic.reduction, {results.replication, terms},
                                         {rival.replication, terms_of(rival, 0, statistic)}));
    }
  }
  for (const auto& [name, calibration] : own) {
    INFO(shape << ", " << name);
    CHECK(calibration.ratio() == Approx(1).margin(kSpreadTolerance));
    // The noise in the MCSEs of two medians adds to that of their difference, which so errs high.
    const double expected = statistic_named(name).reduction == Reduction::kMedian ? 1.05 : 1;
    CHECK(paired[name].ratio() == Approx(expected).margin(kSpreadTolerance));
  }
}

TEST_CASE("the fitted rate is the true one, and its MCSE agrees with its spread") {
  Calibration calibration;
  double mean = 0;
  for (int study = 0; study < kStudies; ++study) {
    Stream stream = test_stream("rate", study);
    Results results = results_of({});
    for (const std::int64_t n : {250, 500, 2000}) {
      results.cells.push_back(cell_of("mine", "guess", n, {"beta"}, 100, [&](auto, auto) {
        return Estimate{1 + normal(stream) / std::cbrt(n)};
      }));
    }
    const Summary summary = summarise({&results, 1}, {.statistics = {"RMSE"}});
    const Measure rate = convergence_rate(featured_points(summary.series[0]), "beta").exponent;
    calibration.add(rate);
    mean += rate.value / kStudies;
  }
  CHECK(mean == Approx(-1.0 / 3).margin(0.008));
  CHECK(calibration.ratio() == Approx(1).margin(kSpreadTolerance));
}

}  // namespace
}  // namespace bundlesim::testing
