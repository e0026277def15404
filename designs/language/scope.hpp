#pragma once

#include "designs/language/process.hpp"

namespace bundlesim {

/// The names of a design. It compiles each variable after those that its formula uses.
class Scope {
 public:
  /// Compiles every variable. The blueprint must outlive the scope.
  explicit Scope(const Blueprint& blueprint);

  const std::vector<Variable>& variables() const { return variables_; }
  /// The position of the variable whose name the node holds.
  int find(const JsonNode& node) const;
  /// The formula of a part of utility, which may use "index" unless it is that of a choice.
  Expression utility(const JsonNode& node, Per per);

 private:
  /// The formula being read.
  struct Context {
    const JsonNode& node;
    /// Unless stated, it is that of the first variable used that has several columns.
    std::optional<Per> per;
    /// The variable being defined, or "" for a part of utility.
    std::string self;
    bool discrete = true;
  };

  int compile(const std::string& name, const JsonNode& user);
  Variable drawn(const std::string& name, const Section& object) const;
  Variable derived(const std::string& name, const Section& object);
  Expression expression(Context& context);
  Reference reference(const std::string& text, Context& context);
  std::optional<Reference> built_in(const std::string& name, Context& context) const;
  std::vector<std::string> variable_names() const;

  const Blueprint& blueprint_;
  std::vector<Variable> variables_;
  /// The variables being compiled, each waiting for the next.
  std::vector<std::string> waiting_;
};

}  // namespace bundlesim
