#pragma once

#include <memory>
#include <string>

#include "model/design.hpp"
#include "model/estimator.hpp"
#include "plugins/plugin.h"

namespace bundlesim {

/// A design or an estimator that came from a plugin.
class FromPlugin {
 public:
  virtual ~FromPlugin() = default;
  /// The address of its struct in the library.
  virtual const void* declaration() const = 0;
};

/// Both throw InputError if the struct is invalid, and check whatever its functions return later.
/// `path` names the library in those later messages.
std::shared_ptr<const Design> adapt_design(const bundlesim_design& design, const std::string& path);
std::shared_ptr<const Estimator> adapt_estimator(const bundlesim_estimator& estimator,
                                                 const std::string& path);

}  // namespace bundlesim
