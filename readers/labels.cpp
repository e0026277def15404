#include "readers/labels.hpp"

#include <algorithm>
#include <cctype>
#include <initializer_list>
#include <string>

#include "readers/cells.hpp"

namespace bundlesim {
namespace {

using Phrases = std::initializer_list<std::string_view>;

/// In lower case and without apostrophes, digits and punctuation: " dont know ".
std::string spaced_words(std::string_view text) {
  constexpr std::string_view kCurlyApostrophe = "\u2019";
  std::string words = " ";
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto c = static_cast<unsigned char>(text[i]);
    if (text.substr(i).starts_with(kCurlyApostrophe)) {
      i += kCurlyApostrophe.size() - 1;
    } else if (c >= 0x80 || std::isalpha(c) != 0) {
      words += static_cast<char>(std::tolower(c));
    } else if (c != '\'' && words.back() != ' ') {
      words += ' ';
    }
  }
  return words.back() == ' ' ? words : words + ' ';
}

bool is_any(const std::string& words, Phrases phrases) {
  return std::ranges::count(phrases, trimmed(words)) > 0;
}

/// Where the first of the phrases that occurs as whole words starts, or npos.
std::size_t find_any(const std::string& words, Phrases phrases) {
  std::size_t first = std::string::npos;
  for (const std::string_view phrase : phrases) {
    first = std::min(first, words.find(' ' + std::string(phrase) + ' '));
  }
  return first;
}

}  // namespace

bool says_missing(std::string_view text) {
  const std::string words = spaced_words(text);
  // These may also be part of a real answer, as in "Refuse collector" or "Missing teeth".
  const bool alone = is_any(words, {"dk", "dk na", "dk ref", "dk rf", "ref", "refuse", "na", "n a",
                                    "nap", "iap", "unknown", "missing", "skip", "skipped",
                                    "invalid", "blank", "not sure", "unsure", "not available"});
  // DK is also Denmark.
  if (alone) return text != "DK";
  // clang-format off
  return find_any(words, {
      "refused", "refusal", "declined to", "prefer not", "rather not", "dont know", "do not know",
      "doesnt know", "does not know", "not known", "cant say", "cannot say", "cant choose",
      "dont remember", "dont recall", "no opinion", "not interviewed",
      "not in sample", "no answer", "not answered", "no response", "nonresponse", "non response",
      "not asked", "not applicable", "inapplicable", "inap", "does not apply", "niu",
      "not in universe", "not ascertained", "not stated", "not reported", "not recorded",
      "no data", "no information", "missing value", "missing data", "system missing",
      "item missing", "or missing", "missing unknown", "unknown missing", "valid skip",
      "legitimate skip", "skipped on", "keine angabe", "weiß nicht", "weiss nicht", "verweigert",
      "trifft nicht zu", "ne sait pas", "refus", "sans objet", "non réponse", "no sabe",
      "no contesta", "no responde", "no aplica", "não sabe", "não respondeu"}) != std::string::npos ||
         (words.starts_with(" missing ") && text.find_first_of(":(,/") != std::string_view::npos);
  // clang-format on
}

std::optional<bool> says_yes_or_no(std::string_view text) {
  if (const auto plain = parse_yes_no(text)) return plain;
  if (says_missing(text)) return std::nullopt;
  const std::string words = spaced_words(text);
  if (find_any(words, {"yes", "ja", "oui", "sí", "si", "sì", "sim"}) == 0 ||
      is_any(words, {"true", "selected", "checked", "mentioned", "marked", "chosen", "bought"})) {
    return true;
  }
  if (find_any(words, {"no", "not", "none", "never", "did not", "does not", "do not", "didnt",
                       "doesnt", "dont", "nein", "nee", "non", "não"}) == 0 ||
      is_any(words, {"false", "unselected", "unchecked"})) {
    return false;
  }
  return std::nullopt;
}

bool is_sheet_error(std::string_view cell) {
  if (!cell.starts_with('#')) return cell == kUnsavedFormula || cell.starts_with("Err:5");
  return cell.ends_with('!') || cell.ends_with('?') || cell.starts_with("###") ||
         cell == "#GETTING_DATA";
}

}  // namespace bundlesim
