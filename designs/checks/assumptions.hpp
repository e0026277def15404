#pragma once

#include <string>
#include <vector>

/// Where a design in JSON leaves the model. These checks see its formulas and its unobserved
/// variables. Each appends to `warnings`.
namespace bundlesim {

struct Histories;
struct Process;

/// A utility that falls with its index or ignores it, and one that contradicts a stated
/// coefficient or constant. `few` are other people, for the checks that need no statistics.
void warn_of_utilities(const Process& process, const Histories& many, const Histories& few,
                       std::vector<std::string>& warnings);

/// Errors that depend on the regressors, or whose distribution changes over time. In a panel,
/// whatever is constant for a person may depend on anything.
void warn_of_errors(const Process& process, const Histories& people,
                    std::vector<std::string>& warnings);

/// Past choices in a utility or a covariate, and a sample selected by choices or errors.
void warn_of_feedback(const Process& process, const Histories& people,
                      std::vector<std::string>& warnings);

}  // namespace bundlesim
