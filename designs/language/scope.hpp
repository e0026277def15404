#pragma once

#include "designs/language/process.hpp"

namespace bundlesim {

/// The names of a design. It compiles each variable after those that its formula uses.
class Scope {
 public:
  /// Compiles every variable. `shape` has the goods and periods, and `pool` may be null. All must
  /// outlive the scope.
  Scope(const Blueprint& blueprint, const Layout& shape, const Pool* pool);

  const std::vector<Variable>& variables() const { return variables_; }
  const Design::Numbers& numbers() const { return numbers_; }
  /// The position of the variable whose name the node holds.
  int find(const JsonNode& node) const;
  /// The formula of a part of utility, which may use "index" unless it is that of a choice.
  Expression utility(const JsonNode& node, Per per);
  /// That of a person's chance to leave or to be recorded, which may use this period's choice.
  Expression chance(const JsonNode& node);
  /// That of anything about a person in a period, which may use indices and utilities too.
  Expression outcome(const JsonNode& node);

 private:
  /// The formula being read.
  struct Context {
    const JsonNode& node;
    /// Unless stated, it is that of the first variable used that has several columns.
    std::optional<Per> per;
    /// The variable being defined, or else "".
    std::string self;
    bool discrete = true;
    bool dynamic = false;
    bool after_choice = false;
    bool sees_utilities = false;
  };

  int compile(const std::string& name, const JsonNode& user);
  void compile_partners(const std::string& name, const Section& object);
  Variable derived(const std::string& name, const Section& object);
  Expression expression(Context& context);
  Reference reference(const std::string& text, Context& context);
  Reference chosen(const std::string& subscript, const std::string& suffix, Context& context) const;
  Reference index_or_utility(const std::string& name, const std::string& rest,
                             const JsonNode& node) const;
  std::optional<Reference> built_in(const std::string& name, Context& context) const;

  const Blueprint& blueprint_;
  const Layout& shape_;
  const Pool* pool_;
  /// The constants, and the coefficients whose names no constant or variable has.
  Design::Numbers numbers_;
  std::vector<Variable> variables_;
  /// The variables being compiled, each waiting for the next.
  std::vector<std::string> waiting_;
};

}  // namespace bundlesim
