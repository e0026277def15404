#include "reports/paper/notes.hpp"

#include <fmt/format.h>

#include <cmath>
#include <string_view>

#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

/// It applies to cells of the estimator ("" for any) whose option has any value but `unless`.
struct MethodNote {
  std::string_view estimator;
  std::string_view option;
  std::string_view unless;
  Topic topic;
  std::string_view text;
};

constexpr MethodNote kMethodNotes[] = {
    {"lad", "bootstrap", "0", Topic::kIntervals,
     "LAD's bootstrap intervals have no theory behind them: the paper derives no limiting "
     "distribution for this estimator."},
    {"", "interaction_test", "none", Topic::kTests,
     "Where the design has no interaction, the share is that of false detections (size); elsewhere "
     "it is the power to detect one. The paper's null hypothesis is that the interaction exists."},
    {"", "interaction_test", "split", Topic::kTests,
     "The full-sample test evaluates the criterion that the estimate maximised, so false "
     "detections can exceed the nominal rate."},
};

/// Results of formats 1 and 2 do not store it.
std::string interval_of_old_cell(const Cell& cell) {
  const auto option = [&](const char* name) {
    const auto found = cell.options.find(name);
    return found == cell.options.end() ? "" : to_text(found->second);
  };
  if (cell.estimator == "pairwise") return "sandwich";
  if (cell.estimator == "logit" || cell.estimator == "clogit") return "Wald";
  if (option("bootstrap").empty() || option("bootstrap") == "0") return "";
  return joined({option("interval"), cell.estimator == "ms" ? "numerical" : "", "bootstrap"}, " ");
}

}  // namespace

std::vector<std::string> method_notes(const Cell& cell, Topic topic) {
  std::vector<std::string> notes;
  if (topic == Topic::kRejections) {
    notes.push_back(fmt::format("The nominal size is {:.3g}.", 1 - nominal_level(cell)));
  }
  if (topic == Topic::kTests && cell.options.contains("level")) {
    notes.push_back(
        fmt::format("The nominal rate of false detections is {:.3g}.", 1 - nominal_level(cell)));
  }
  if (cell.estimator == "pairwise" && topic != Topic::kTests) {
    notes.emplace_back(
        "The estimator pairwise is bundlesim's addition, not the paper's. It assumes what the "
        "paper does and smooth choice probabilities; its intervals rest on simulation alone.");
  }
  if (cell.estimator == "logit" && cell.periods > 1 && topic != Topic::kTests) {
    notes.emplace_back("The logit pools the periods, so fixed effects bias it; clogit has them.");
  }
  if (!cell.caveat.empty() && topic != Topic::kTests) notes.push_back(cell.caveat);
  for (const MethodNote& note : kMethodNotes) {
    const auto option = cell.options.find(std::string(note.option));
    if (note.topic == topic && (note.estimator.empty() || note.estimator == cell.estimator) &&
        option != cell.options.end() && to_text(option->second) != note.unless) {
      notes.emplace_back(note.text);
    }
  }
  return notes;
}

std::string interval_kind(const Cell& cell) {
  const std::string kind = cell.interval.empty() ? interval_of_old_cell(cell) : cell.interval;
  if (kind.empty() && nominal_level(cell) == kUsualLevel) return "";
  return joined({fmt::format("{:g}%", 100 * nominal_level(cell)), kind}, " ");
}

std::string protocol_line(const std::string& protocol) {
  const std::string published =
      "a reconstruction of the conventions under which the paper's tables reappear";
  const std::string exact = "the estimators as defined in the paper's text";
  if (protocol == "published") {
    return "Protocol: published, " + published + ". The protocol exact gives " + exact + ".";
  }
  if (protocol == "exact") {
    return "Protocol: exact, " + exact + ". The protocol published is " + published + ".";
  }
  if (protocol == "recommended") {
    return "Protocol: recommended, the settings for data whose truth is unknown.";
  }
  return "Protocol: " + protocol + ".";
}

bool aims_at_paper(const std::string& protocol) { return protocol != "recommended"; }

}  // namespace bundlesim::reports
