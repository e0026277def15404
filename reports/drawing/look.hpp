#pragma once

#include "reports/drawing/drawing.hpp"

namespace bundlesim::reports {

enum class Shape { kCircle, kSquare, kTriangle, kDiamond, kWedge, kLine };

/// How a set of marks or a line is drawn.
struct Look {
  std::string_view colour = kInk;
  Shape shape = Shape::kCircle;
  /// As in a Path.
  std::string_view dashes{};
  bool hollow = false;
  /// Whether a legend shows a line through its mark.
  bool joined = false;

  Look solid() const { return {colour, shape, "", hollow, joined}; }
};

/// Up to this many looks differ in colour.
inline constexpr std::size_t kLooks = 7;
/// And up to this many in their marks and their dashes, and so also in grey.
inline constexpr std::size_t kMostLooks = 10;
Look look_of(std::size_t index);

inline constexpr Look kGuide{kGrey, Shape::kLine, "5 3"};

/// An entry of a legend.
struct KeyEntry {
  Look look;
  std::string text;
};

Piece box(const Spot& from, const Spot& to);
Path marks_at(const std::vector<Spot>& centres, const Look& look, double radius);
Path stroked(std::vector<Piece> pieces, const Look& look, double width);

/// Adds the symbol of a legend's entry, which starts at `left` and is kSwatchWidth wide.
void add_swatch(Layer& layer, const Look& look, const Spot& left);
inline constexpr int kSwatchWidth = 30;

}  // namespace bundlesim::reports
