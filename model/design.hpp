#pragma once

#include <map>
#include <memory>
#include <string>

#include "model/layout.hpp"
#include "model/random.hpp"

namespace bundlesim {

struct Sample;

/// Stream → sample: a data-generating process. Any number of threads may share one.
class BUNDLESIM_API Design {
 public:
  using Numbers = std::map<std::string, double>;

  virtual ~Design() = default;

  /// Keys the random streams. Constants do not, so that a sweep over one uses common draws.
  virtual std::string name() const = 0;
  virtual std::string description() const = 0;
  /// Canonical text that changes whenever the process does. Results store it, and compare it to
  /// keep the samples of a changed design apart.
  virtual std::string definition() const = 0;

  virtual const Layout& layout() const = 0;
  /// The true value of each parameter, named as in `parameters_of`. It may hold intercepts too,
  /// named by `intercept_name`. For summaries only.
  virtual Numbers truth() const = 0;

  /// The named constants that a study can set, with their present values.
  virtual Numbers constants() const = 0;
  /// The same design with some constants changed. Throws InputError if that makes it invalid.
  virtual std::shared_ptr<const Design> with(const Numbers& constants) const = 0;

  /// A sample of `people` from the replication's stream, which the design forks by purpose.
  /// Throws InputError if the design yields something unusable, such as a NaN utility.
  virtual Sample generate(int people, const Stream& stream) const = 0;

  /// The standard error of each true value that was found by simulation.
  virtual Numbers truth_errors() const { return {}; }
};

}  // namespace bundlesim
