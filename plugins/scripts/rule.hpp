#pragma once

#include "plugins/scripts/load.hpp"

namespace bundlesim {

/// An estimator at the point of a grid that a script picks for each sample, once it has seen the
/// fits at all of them. It keeps the estimator's name. Each option that the rule sets holds the
/// rule's name in place of a value, and is reported as a quantity.
class RuleEstimator final : public Estimator, public FromScript {
 public:
  /// The values of some options, by name.
  using Axes = std::vector<std::pair<std::string, std::vector<Value>>>;

  /// `grid` has every combination of the axes' values.
  RuleEstimator(std::shared_ptr<const Estimator> inner, const FromScript& origin,
                std::string called, Axes axes, std::vector<Options> grid);

  const std::string& rule_name() const { return rule_name_; }
  const Axes& axes() const { return axes_; }

  std::string name() const override { return inner_->name(); }
  std::string description() const override { return inner_->description(); }
  std::string definition() const override;
  int revision() const override { return inner_->revision(); }
  bool minimises() const override { return inner_->minimises(); }
  std::vector<OptionSpec> options() const override;
  Traits traits(const Layout& layout, const Options& point) const override;
  std::string refusal(const Layout& layout, const Options& point) const override;
  std::vector<Quantity> quantities(const Layout& layout, const Options& point) const override;
  std::size_t memory(const Layout& layout, std::int64_t people,
                     std::span<const Options> grid) const override;
  std::vector<Fit> fit(const FitRequest& request) const override;

 private:
  /// The point at each combination of the axes' values.
  std::vector<Options> candidates(const Options& point) const;
  Fit fit_point(FitRequest request, const Options& point) const;

  std::shared_ptr<const Estimator> inner_;
  std::string rule_name_;
  Axes axes_;
  std::vector<Options> grid_;
};

}  // namespace bundlesim
