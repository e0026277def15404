#pragma once

#include <vector>

#include "applied/intake/purchases.hpp"

namespace bundlesim::intake {

/// What each case chose.
struct Choices {
  std::vector<GoodSet> chosen{};
  /// The goods of which it is known whether they were chosen.
  std::vector<GoodSet> known{};
  /// For each good, what says whether it is chosen.
  std::vector<const Variable*> variables{};
  /// Empty if the choice is one categorical column.
  std::vector<Purchases> purchases{};
};

/// Throws InputError on a value that is no choice, and if the column already plays another part.
Choices read_choices(Source& source);

/// Warns where the choice may be misread. Throws InputError if, by its coding, everyone or nobody
/// chooses a good.
void review_choices(Source& source, const Choices& choices, const Kept& kept);

}  // namespace bundlesim::intake
