#pragma once

#include <functional>
#include <string>

#include "model/sample.hpp"
#include "sim/catalog.hpp"
#include "sim/study.hpp"

namespace bundlesim {

/// An estimator for cross-sections that needs 1 MiB for each person. It calls a hook, and then
/// reports the sample's first value times its option a.
class Probe final : public Estimator {
 public:
  using Hook = std::function<void(const FitRequest&)>;
  explicit Probe(Hook hook, int number = 1) : hook_(std::move(hook)), revision_(number) {}

  std::string name() const override { return "probe"; }
  std::string description() const override { return ""; }
  int revision() const override { return revision_; }
  std::vector<OptionSpec> options() const override {
    return {number_option("a", 1.0, 0, 1000, ""), integer_option("b", 0.0, 0, 1000, ""),
            word_option("mode", {"slow", "fast"}, ""), flag_option("on", false, "")};
  }
  std::string refusal(const Layout& layout, const Options& /*options*/) const override {
    return layout.panel() ? "it needs a cross-section" : "";
  }
  std::vector<Quantity> quantities(const Layout& /*layout*/,
                                   const Options& /*options*/) const override {
    return {{"beta"}};
  }
  std::size_t memory(const Layout& /*layout*/, std::int64_t people,
                     std::span<const Options> /*grid*/) const override {
    return people << 20;
  }
  std::vector<Fit> fit(const FitRequest& request) const override {
    if (hook_) hook_(request);
    std::vector<Fit> fits;
    for (const Options& point : request.grid) {
      fits.emplace_back().estimates = {{point.number("a") * request.sample.x[0](0, 0)}};
    }
    return fits;
  }

 private:
  Hook hook_;
  int revision_;
};

inline Study study_from(const std::string& text, Probe::Hook hook = {}) {
  Catalog catalog = make_catalog();
  catalog.estimators.add(std::make_shared<Probe>(std::move(hook)));
  return read_study(JsonNode::parse(text, "s.json"), catalog, {});
}

/// A study of one experiment on design1, which has these other members.
inline Study design1_study(const std::string& members, Probe::Hook hook = {}) {
  return study_from(R"({"experiments": [{"design": "design1", )" + members + "}]}",
                    std::move(hook));
}

}  // namespace bundlesim
