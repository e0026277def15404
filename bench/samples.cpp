#include "bench/samples.hpp"

#include "designs/builtin.hpp"
#include "estimators/builtin.hpp"

namespace bundlesim::bench {
namespace {

const Catalog& catalog() {
  static const Catalog all = [] {
    Catalog result;
    add_builtin_designs(result.designs);
    add_builtin_estimators(result.estimators);
    return result;
  }();
  return all;
}

}  // namespace

Sample sample_of(const std::string& design, int people, int replication) {
  return catalog()
      .designs.at(design, "benchmark")
      ->generate(people, Stream(1, design, people, replication));
}

std::vector<Fit> fit_grid(const std::string& estimator, const Sample& sample,
                          const std::vector<Settings>& grid) {
  const auto entry = catalog().estimators.at(estimator, "benchmark");
  std::vector<Options> points;
  for (const Settings& settings : grid) {
    Options& options = points.emplace_back(entry->options());
    for (const auto& [name, value] : settings) options.set(name, value);
  }
  return entry->fit({sample, points, Stream(1, "benchmark", 0, 0)});
}

}  // namespace bundlesim::bench
