#include "estimators/matching/tuning.hpp"

#include <algorithm>
#include <cmath>

#include "estimators/inference/interval.hpp"

namespace bundlesim {
namespace {

constexpr double kDefaultC1 = 1, kDefaultC2 = 2, kDefaultC3 = 2;

std::vector<OptionSpec> bandwidth_constants(bool panel) {
  const auto constant = [](const char* name, const Value& fallback, const char* help) {
    OptionSpec spec = bandwidth_constant(number_option(name, fallback, 1e-3, 1e3, help));
    spec.words.emplace_back("choose");
    return spec;
  };
  if (!panel) {
    return {constant("c1", kDefaultC1, "bandwidth constant of the beta step"),
            constant("c2", kDefaultC2, "bandwidth constant of the gamma step")};
  }
  return {constant("c3", kDefaultC3, "bandwidth constant"),
          constant("c3_gamma", std::string("auto"), "another one for the gamma step; auto is c3"),
          number_option("c4", 2.0, 1e-3, 1e3, "constant in the numerical bootstrap's step epsilon"),
          number_option("epsilon_rate", std::string("auto"), 0, 1, "epsilon falls as N^-rate")};
}

std::vector<OptionSpec> step_options(const std::string& step, bool panel) {
  const std::string of = " of the " + step + " step";
  std::vector<std::string> scales{"variable", "difference"};
  if (panel) std::swap(scales[0], scales[1]);
  return {integer_option(step + "_order", std::string("auto"), 2, kMaxKernelOrder,
                         "even order of the kernel" + of),
          number_option(step + "_rate", std::string("auto"), 0, 1,
                        "the bandwidths" + of + " fall as N^-rate"),
          word_option(step + "_scale", scales,
                      "the bandwidths" + of +
                          " follow the scale of the variable or of its pair differences"),
          flag_option(step + "_match_common", true,
                      "match the common regressors in the " + step + " step")};
}

/// The most continuous variables that are matched for a good, or else for the first bundle, with
/// the common regressors or without.
int continuous_count(const Layout& layout, bool beta, bool common) {
  std::size_t most = 0;
  for (const StepPlan& step : plan_steps(layout, {common, common, false})) {
    for (const Term& term : step) {
      if (beta ? term.index < layout.goods : term.index == layout.goods)
        most = std::max(most, term.smooth.size());
    }
  }
  return static_cast<int>(most);
}

/// h = c · σ̂ · N^−rate · log(N)^log_power.
struct BandwidthRule {
  int order;
  double rate;
  double log_power;
};

/// Assumptions C6 and C7 ask for √N h^q → ∞ and √N h^order → 0.
BandwidthRule mrc_rule(int q) {
  q = std::max(q, 1);
  const int order = std::min(q + 2 - q % 2, kMaxKernelOrder);
  return {order, 1.0 / (2 * q), 1.0 / order};
}

/// Assumption P9 asks for N h^q → ∞ and (N h^q)^(2/3) h² → 0.
BandwidthRule ms_rule(int q) { return {2, 1.0 / (q + 3), -1.0 / (2 * q + 6)}; }

BandwidthRule rule_of_step(const Layout& layout, bool beta) {
  const int q = continuous_count(layout, true, true);
  if (layout.panel()) return ms_rule(q);
  // The paper's rate for γ counts the two indices and leaves out its one common regressor.
  return mrc_rule(beta ? q
                       : std::max(continuous_count(layout, false, false),
                                  continuous_count(layout, false, true) - 1));
}

Smoothing read_smoothing(const Options& options, const std::string& step, double constant,
                         const BandwidthRule& rule, int people) {
  const double rate = options.number_or(step + "_rate", rule.rate);
  return {
      static_cast<int>(options.number_or(step + "_order", rule.order)),
      constant * std::pow(people, -rate) * std::pow(std::log(std::max(people, 2)), rule.log_power),
      options.word(step + "_scale") == "variable" ? Smoothing::Basis::kVariable
                                                  : Smoothing::Basis::kDifference,
      read_scale(options), read_kernel(options)};
}

Search read_matching_search(const Options& options) {
  const std::string& word = options.word("search");
  if (word == "exact") return read_search(options, Search::Method::kExact);
  return read_search(options,
                     word == "brent" ? Search::Method::kBrent : Search::Method::kEvolution);
}

Range read_draw_range(const Options& options) {
  return {options.number_or("bootstrap_lower", options.number("lower")),
          options.number_or("bootstrap_upper", options.number("upper"))};
}

}  // namespace

std::vector<OptionSpec> matching_options(bool panel) {
  std::vector<OptionSpec> specs = bandwidth_constants(panel);
  const auto add = [&](const std::vector<OptionSpec>& more) {
    specs.insert(specs.end(), more.begin(), more.end());
  };
  add(step_options("beta", panel));
  add(step_options("gamma", panel));
  add({kernel_option("the shape of the kernel; a constant smooths about as much with each"),
       scale_option("the bandwidths"),
       word_option("discrete", {"exact", "smooth"}, "how discrete variables are matched"),
       word_option("search", {"exact", "brent", "evolution"},
                   "for one free coefficient; several are always found by evolution")});
  add(search_options());
  add(bootstrap_options(299));
  add({number_option("bootstrap_lower", std::string("auto"), -1e6, 1e6,
                     "lower end of the range in the draws; auto is lower"),
       number_option("bootstrap_upper", std::string("auto"), -1e6, 1e6,
                     "upper end of the range in the draws; auto is upper"),
       word_option("interaction_test", {"none", "full", "split"},
                   "test for an interaction on the full sample, or estimate on one half and test "
                   "on the other"),
       integer_option("test_draws", 299.0, 19, 9999, "bootstrap draws of that test")});
  return specs;
}

std::string matching_option_refusal(const Options& options) {
  for (const std::string name : {"beta_order", "gamma_order"}) {
    if (std::fmod(options.number_or(name, 2), 2) != 0) return name + " must be even";
  }
  const std::string refusal = range_refusal(read_matching_search(options).range);
  return refusal.empty() ? range_refusal(read_draw_range(options), "bootstrap_") : refusal;
}

Structure read_structure(const Options& options) {
  Structure structure{{options.flag("beta_match_common"), options.flag("gamma_match_common"),
                       options.word("discrete") == "smooth"},
                      std::nullopt};
  const Search search = read_matching_search(options);
  if (search.method != Search::Method::kEvolution) {
    const Range draws = read_draw_range(options);
    structure.hull = {std::min(search.range.lower, draws.lower),
                      std::max(search.range.upper, draws.upper)};
  }
  return structure;
}

std::string constant_name(const Layout& layout, bool beta) {
  if (layout.panel()) return beta ? "c3" : "c3_gamma";
  return beta ? "c1" : "c2";
}

bool is_chosen(const Options& options, const Layout& layout, bool beta) {
  const std::string text = to_text(options.values().at(constant_name(layout, beta)));
  return text == "auto" ? is_chosen(options, layout, true) : text == "choose";
}

double bandwidth_constant_of(const Options& options, const Layout& layout, bool beta) {
  const double fallback = !layout.panel()                    ? (beta ? kDefaultC1 : kDefaultC2)
                          : is_chosen(options, layout, beta) ? kDefaultC3
                                                             : options.number_or("c3", kDefaultC3);
  return options.number_or(constant_name(layout, beta), fallback);
}

Tuning read_tuning(const Options& options, const Layout& layout, int people) {
  const double beta = bandwidth_constant_of(options, layout, true);
  const double gamma = bandwidth_constant_of(options, layout, false);
  return {read_smoothing(options, "beta", beta, rule_of_step(layout, true), people),
          read_smoothing(options, "gamma", gamma, rule_of_step(layout, false), people),
          read_matching_search(options), beta_steps(layout)};
}

double bandwidth_rate(const Options& options, const Layout& layout, bool beta) {
  return options.number_or(beta ? "beta_rate" : "gamma_rate", rule_of_step(layout, beta).rate);
}

DrawTuning read_draw_tuning(const Options& options, const Layout& layout, int people) {
  DrawTuning tuning{options.integer("bootstrap"), read_draw_range(options), 1};
  if (layout.panel()) {
    // The paper's ε is h^(q + 1) without its constants.
    const int q = continuous_count(layout, true, true);
    const BandwidthRule rule = ms_rule(q);
    const double rate = options.number_or("epsilon_rate", (q + 1) * rule.rate);
    tuning.n_epsilon = options.number("c4") * std::pow(people, 1 - rate) *
                       std::pow(std::log(std::max(people, 2)), (q + 1) * rule.log_power);
  }
  return tuning;
}

}  // namespace bundlesim
