#include "estimators/first_stage/first_stage.hpp"

#include <algorithm>

#include "estimators/first_stage/nadaraya_watson.hpp"
#include "estimators/first_stage/neighbours.hpp"

namespace bundlesim {
namespace {

constexpr double kSilverman = 1.06;

OptionSpec or_cv(OptionSpec spec) {
  spec.words = {"cv"};
  spec.help += "; cv is by cross-validation";
  return spec;
}

FirstStage tune_kernel(const FirstStageSettings& settings, const Regression& regression) {
  const bool given = settings.bandwidth > 0;
  KernelSmoother smoother = rule_of_thumb(regression, settings.order,
                                          given ? settings.bandwidth : kSilverman, settings.scale);
  smoother.family = settings.family;
  if (!given) smoother = cross_validated(regression, smoother);
  FirstStage stage{[smoother](const Regression& data, const Stream& /*stream*/) {
                     return nadaraya_watson(data, smoother);
                   },
                   {{"first stage: kernel order", 1.0 * settings.order, ""}}};
  const std::size_t per_period = regression.covariates.size() / regression.indicators.size();
  for (std::size_t k = 0; k < regression.covariates.size(); ++k) {
    const Covariate& covariate = regression.covariates[k];
    const std::string name = covariate.name + (k < per_period ? "" : " (earlier period)");
    stage.tuning.push_back(
        {(covariate.discrete ? "first stage: lambda of " : "first stage: bandwidth of ") + name,
         smoother.bandwidths[k], covariate.discrete ? "" : covariate.name});
  }
  return stage;
}

}  // namespace

std::vector<OptionSpec> first_stage_options() {
  return {
      word_option("first_stage", {"auto", "kernel", "neighbours", "network"},
                  "how choice probabilities are fitted; auto is kernel, or network in a panel"),
      kernel_option("kernel: its shape"),
      integer_option("order", 4.0, 2, kMaxKernelOrder, "kernel: its even order"),
      bandwidth_constant(or_cv(
          number_option("bandwidth", kSilverman, 1e-3, 1e3, "kernel: the bandwidth constant"))),
      scale_option("bandwidths, distances and standardised inputs"),
      or_cv(integer_option("neighbours", std::string("cv"), 1, 1e6, "neighbours: how many")),
      word_option("outputs", {"separate", "period", "difference", "change"},
                  "network: one for each choice and period, for each period, for all the "
                  "differences, or for each choice's difference"),
      integer_option("layers", 2.0, 1, 8, "network: hidden layers"),
      or_cv(integer_option("units", 3.0, 1, 64, "network: units in each hidden layer")),
      integer_option("epochs", 1000.0, 1, 1e6, "network: most epochs of training"),
      number_option("threshold", 0.01, 0, 1e6,
                    "network: training stops once no derivative of the summed error exceeds it"),
      integer_option("starts", 1.0, 1, 100, "network: starting points whose fits are averaged"),
      flag_option("standardise", false, "network: scale the inputs to mean 0 and sd 1")};
}

FirstStageSettings read_first_stage(const Options& options, const Layout& layout) {
  using Outputs = NetworkSettings::Outputs;
  std::string method = options.word("first_stage");
  if (method == "auto") method = layout.panel() ? "network" : "kernel";
  FirstStageSettings settings;
  if (method == "kernel") {
    settings.scale = read_scale(options);
    settings.family = read_kernel(options);
    settings.order = options.integer("order");
    settings.bandwidth = options.number_or("bandwidth", 0);
  } else if (method == "neighbours") {
    settings.method = FirstStageSettings::Method::kNeighbours;
    settings.scale = read_scale(options);
    settings.neighbours = static_cast<int>(options.number_or("neighbours", 0));
  } else {
    const std::string& outputs = options.word("outputs");
    settings.method = FirstStageSettings::Method::kNetwork;
    settings.network = {outputs == "separate" ? Outputs::kSeparate
                        : outputs == "period" ? Outputs::kPeriod
                        : outputs == "change" ? Outputs::kChange
                                              : Outputs::kDifference,
                        options.integer("layers"),
                        static_cast<int>(options.number_or("units", 0)),
                        options.integer("epochs"),
                        options.integer("starts"),
                        options.flag("standardise")};
    settings.network.threshold = options.number("threshold");
    if (settings.network.standardise) settings.network.scale = read_scale(options);
  }
  return settings;
}

FirstStage tune_first_stage(const FirstStageSettings& settings, const Regression& regression,
                            const Stream& stream) {
  if (settings.method == FirstStageSettings::Method::kKernel)
    return tune_kernel(settings, regression);
  if (settings.method == FirstStageSettings::Method::kNeighbours) {
    const int count = settings.neighbours > 0
                          ? settings.neighbours
                          : cross_validated_neighbours(regression, settings.scale);
    return {[count, scale = settings.scale](const Regression& data, const Stream& /*stream*/) {
              return nearest_neighbours(data, count, scale);
            },
            {{"first stage: neighbours", 1.0 * count, ""}}};
  }
  NetworkSettings network = settings.network;
  if (network.units == 0) network.units = cross_validated_units(regression, network, stream);
  return {[network](const Regression& data, const Stream& own) {
            return network_fit(data, network, own);
          },
          {{"first stage: units in each layer", 1.0 * network.units, ""}}};
}

}  // namespace bundlesim
