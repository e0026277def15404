#pragma once

#include <exception>
#include <iostream>

#include "model/error.hpp"

namespace bundlesim::cli {

/// Prints the error, and returns the exit status that goes with it.
inline int report_failure(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const std::exception& error) {
    const bool memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
    std::cerr << "bundlesim: " + std::string(memory ? "out of memory" : error.what()) + '\n';
    return dynamic_cast<const InputError*>(&error) != nullptr ? 2 : 1;
  }
}

}  // namespace bundlesim::cli
