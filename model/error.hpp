#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "model/api.hpp"

namespace bundlesim {

/// A wrong call or wrong input, which the user can mend. The command exits with status 2.
class BUNDLESIM_API InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  /// `place` is a file, a position in one, or a flag.
  InputError(const std::string& place, const std::string& cause)
      : std::runtime_error(place + ": " + cause) {}
};

/// The candidate that `word` is most likely a slip for, or "" if none is close.
BUNDLESIM_API std::string nearest(std::string_view word,
                                  const std::vector<std::string>& candidates);

/// "unknown KIND 'word'; did you mean 'x'?", or the candidates when none is close.
BUNDLESIM_API std::string unknown_name(std::string_view kind, std::string_view word,
                                       const std::vector<std::string>& candidates);

}  // namespace bundlesim
