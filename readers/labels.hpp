#pragma once

#include <optional>
#include <string_view>

// What a survey's value label, or a cell of text, says.
namespace bundlesim {

/// Such as "Refused", "Don't know" or "-2. Missing: no answer".
bool says_missing(std::string_view text);

/// Such as "Yes", "2. No, never" or "Not selected". Nothing if it says neither, or says missing.
std::optional<bool> says_yes_or_no(std::string_view text);

/// What a sheet's reader gives for such a cell. An empty one would be dropped as missing.
inline constexpr std::string_view kUnsavedFormula = "a formula with no saved value";

/// Such as #REF! or #NAME?, in any language; the ##### of a narrow column; or kUnsavedFormula.
bool is_sheet_error(std::string_view cell);

}  // namespace bundlesim
