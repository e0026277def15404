#include "reports/summary/fit_warnings.hpp"

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <functional>
#include <map>
#include <set>

namespace bundlesim::reports {
namespace {

/// The words of a text that are numbers, and the pieces around them, of which there is one more.
struct Wording {
  std::vector<std::string> pieces{""};
  std::vector<std::string> numbers;

  explicit Wording(const std::string& text) {
    const auto digit = [&](std::size_t i) {
      return i < text.size() && std::isdigit(static_cast<unsigned char>(text[i])) != 0;
    };
    for (std::size_t i = 0; i < text.size();) {
      const bool word_starts =
          i == 0 || text[i - 1] == ' ' || text[i - 1] == '(' || text[i - 1] == '=';
      if (!word_starts || !digit(i + (text[i] == '-' ? 1 : 0))) {
        pieces.back() += text[i++];
        continue;
      }
      const std::size_t stop = text.find_first_not_of("0123456789.e+-", i);
      const std::size_t end = text.find_last_of("0123456789", std::min(stop, text.size()) - 1) + 1;
      numbers.push_back(text.substr(i, end - i));
      pieces.emplace_back();
      i = end;
    }
  }
};

/// The warnings that have the same pieces.
struct WarningFamily {
  std::int64_t fits = 0;
  std::vector<std::string> least;
  std::vector<std::string> greatest;

  void widen(const std::vector<std::string>& numbers) {
    if (least.empty()) least = greatest = numbers;
    const auto value = [](const std::string& text) { return std::strtod(text.c_str(), nullptr); };
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      if (value(numbers[i]) < value(least[i])) least[i] = numbers[i];
      if (value(numbers[i]) > value(greatest[i])) greatest[i] = numbers[i];
    }
  }
};

}  // namespace

std::vector<CountedText> warning_counts(std::span<const Point* const> points) {
  std::map<std::vector<std::string>, WarningFamily> families;
  for (const Point* point : points) {
    const CellResults& results = *point->results;
    std::vector<std::int64_t> uses(results.warnings.size() + 1);
    for (const std::uint32_t list : results.warned) ++uses[list];
    for (std::size_t list = 0; list < results.warnings.size(); ++list) {
      if (uses[list + 1] == 0) continue;
      std::set<WarningFamily*> met;
      for (const std::string& text : results.warnings[list]) {
        const Wording wording(text);
        WarningFamily& family = families[wording.pieces];
        family.widen(wording.numbers);
        if (met.insert(&family).second) family.fits += uses[list + 1];
      }
    }
  }
  std::vector<CountedText> counts;
  for (const auto& [pieces, family] : families) {
    std::string text = pieces[0];
    for (std::size_t i = 0; i < family.least.size(); ++i) {
      text += family.least[i];
      if (family.greatest[i] != family.least[i]) text += " to " + family.greatest[i];
      text += pieces[i + 1];
    }
    counts.push_back({text, family.fits});
  }
  std::ranges::stable_sort(counts, std::greater(), &CountedText::fits);
  return counts;
}

}  // namespace bundlesim::reports
