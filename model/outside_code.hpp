#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "model/error.hpp"
#include "model/fit.hpp"
#include "model/layout.hpp"

/// Checks of what plugins and scripts hand back.
namespace bundlesim {

struct Sample;

/// Does the work, and puts `place` before the cause of any InputError.
auto blaming(const std::string& place, const auto& work) try {
  return work();
} catch (const InputError& cause) {
  throw InputError(place, cause.what());
}

/// Any bytes as one line of UTF-8, of modest length.
std::string one_line(std::string_view text);

/// Those that are not empty.
std::vector<std::string> lines_of(const std::string& text);

/// Throws InputError unless it is a word of letters, digits and underscores.
std::string plain_name(std::string_view name);

/// What is wrong with it, such as "a reversed interval", or null.
const char* estimate_fault(const Estimate& e, Quantity::Kind kind);

/// Rounded, so that machines whose mathematical libraries differ in a last bit agree.
std::uint64_t sample_fingerprint(const Sample& sample);

/// The bytes of a fit that holds so many copies of a balanced sample, and `other` bytes.
std::size_t bytes_with_copies(const Layout& layout, std::int64_t people, double copies,
                              double other);

}  // namespace bundlesim
