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
/// `added` is what version 2 adds: all zero for version 1. `path` names the library in those later
/// messages.
std::shared_ptr<const Design> adapt_design(const bundlesim_design& design,
                                           const bundlesim_design_2& added,
                                           const std::string& path);
std::shared_ptr<const Estimator> adapt_estimator(const bundlesim_estimator& estimator,
                                                 const bundlesim_estimator_2& added,
                                                 const std::string& path);

}  // namespace bundlesim
