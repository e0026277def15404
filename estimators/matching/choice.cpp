#include "estimators/matching/choice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "estimators/inference/interval.hpp"
#include "estimators/matching/explain.hpp"
#include "estimators/pairwise/pairwise.hpp"

namespace bundlesim {
namespace {

/// Each is about √2 times the last. Past the widest, hardly anything is matched.
constexpr std::array kCandidates{0.7, 1.0, 1.4, 2.0, 2.8, 4.0, 5.6, 8.0, 11.0};

bool is_of_beta(const Layout& layout, const Parameter& parameter) {
  return parameter.index < layout.goods;
}

/// For each candidate, the root of its squared errors' sum, over the least such root. Each
/// coefficient's errors are first divided by their median, so that its units do not matter.
std::vector<double> relative_errors(const std::vector<std::vector<double>>& squares) {
  std::vector<double> errors(squares.size());
  for (std::size_t k = 0; k < squares.front().size(); ++k) {
    std::vector<double> own(squares.size());
    std::ranges::transform(squares, own.begin(), [&](const auto& row) { return row[k]; });
    const double median = median_of(own);
    for (std::size_t c = 0; c < own.size(); ++c) errors[c] += own[c] / median;
  }
  const double least = std::ranges::min(errors);
  for (double& error : errors) error = std::sqrt(error / least);
  return errors;
}

}  // namespace

std::vector<std::string> chosen_constants(const Layout& layout, const Options& options) {
  const std::vector<Parameter> parameters = matched_parameters(layout);
  std::vector<std::string> names;
  for (const bool beta : {true, false}) {
    const auto in_step = [&](const Parameter& p) { return is_of_beta(layout, p) == beta; };
    if (is_chosen(options, layout, beta) && std::ranges::any_of(parameters, in_step))
      names.push_back(constant_name(layout, beta));
  }
  return names;
}

const Fit& BandwidthChoice::pilot() {
  if (pilot_) return *pilot_;
  const Layout& layout = request_.sample.layout;
  const auto pairwise = make_pairwise();
  const Options options(pairwise->options());
  if (std::string reason = pairwise->refusal(layout, options); !reason.empty())
    return pilot_.emplace(failed_fit(std::move(reason)));
  const Fit whole = pairwise->fit({request_.sample, {&options, 1}, request_.stream}).front();
  if (!whole.ok()) return pilot_.emplace(whole);
  const std::vector<Quantity> quantities = pairwise->quantities(layout, options);
  Fit& own = pilot_.emplace();
  for (const Parameter& parameter : matched_parameters(layout)) {
    const auto found = std::ranges::find(quantities, parameter.name, &Quantity::name);
    own.estimates.push_back(whole.estimates.at(found - quantities.begin()));
  }
  return own;
}

std::vector<double> BandwidthChoice::squared_errors(const Options& options, bool beta,
                                                    Procedure& procedure) {
  const Layout& layout = request_.sample.layout;
  const int people = request_.sample.people();
  const Tuning tuning = read_tuning(options, layout, people);
  const int end = beta ? step_of(layout, layout.goods) : procedure.steps();
  for (int s = 0; s < end; ++s) {
    const Optimum& optimum = procedure.estimate(s, tuning).optimum;
    if (!optimum.theta.empty() && optimum.flat(tuning.search.range)) return {};
  }
  DrawTuning draw_tuning = read_draw_tuning(options, layout, people);
  draw_tuning.count = kChoiceDraws;
  const std::vector<Coefficients> draws = procedure.redraw(tuning, draw_tuning, resamples_, end);
  const Options robust = Options(options).set("interval", std::string("robust"));

  std::vector<double> squares;
  const std::vector<Parameter> parameters = matched_parameters(layout);
  for (std::size_t p = 0; p < parameters.size(); ++p) {
    if (is_of_beta(layout, parameters[p]) != beta) continue;
    const int s = step_of(layout, parameters[p].index);
    const int k = parameters[p].column - 1;
    const Optimum& optimum = procedure.estimate(s, tuning).optimum;
    std::vector<double> drawn(draws.size());
    std::ranges::transform(draws, drawn.begin(), [&](const auto& draw) { return draw[s][k]; });
    Estimate own{optimum.theta[k]};
    set_interval(own, std::move(drawn), draw_tuning.shrink(), robust);
    // Where a few pairs hold every draw on one plateau, the doubt is still as wide as that.
    const double error = std::max(own.standard_error, optimum.plateau[k].width() / 2);
    squares.push_back(std::pow(own.value - pilot().estimates[p].value, 2) + error * error);
  }
  return squares;
}

Options BandwidthChoice::settle(Options options, Procedure& procedure, Fit& fit) {
  const Layout& layout = request_.sample.layout;
  const std::vector<std::string> names = chosen_constants(layout, options);
  for (const std::string& name : names) {
    options.set(name, bandwidth_constant_of(options, layout, name == constant_name(layout, true)));
  }
  for (const std::string& name : names) {
    const bool beta = name == constant_name(layout, true);
    Curve curve{name, {}, {}};
    std::vector<std::vector<double>> squares;
    for (const double c : kCandidates) {
      if (!pilot().ok()) break;
      std::vector<double> own = squared_errors(Options(options).set(name, c), beta, procedure);
      if (own.empty()) continue;
      curve.at.push_back(c);
      squares.push_back(std::move(own));
    }
    if (squares.empty()) {
      // With a pilot, no candidate has a matched pair, and the fit is about to fail.
      fit.warnings.push_back(fmt::format(
          "{} could not be chosen, and has its default. The rule needs an estimate by pairwise, "
          "which failed: {}",
          name, pilot().failure));
      continue;
    }
    curve.criterion = relative_errors(squares);
    options.set(name,
                curve.at[std::ranges::min_element(curve.criterion) - curve.criterion.begin()]);
    if (request_.explain) fit.choices.push_back(std::move(curve));
  }
  return options;
}

}  // namespace bundlesim
