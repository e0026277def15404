#include "reports/drawing/look.hpp"

namespace bundlesim::reports {
namespace {

/// Of a mark of radius 1 around the origin. None for a circle.
std::vector<Spot> corners_of(Shape shape) {
  switch (shape) {
    case Shape::kSquare:
      return box({-0.9, -0.9}, {0.9, 0.9}).corners;
    case Shape::kTriangle:
      return {{0, -1.3}, {1.2, 1.1}, {-1.2, 1.1}};
    case Shape::kWedge:
      return {{0, 1.3}, {1.2, -1.1}, {-1.2, -1.1}};
    case Shape::kDiamond:
      return {{0, -1.3}, {1.3, 0}, {0, 1.3}, {-1.3, 0}};
    default:
      return {};
  }
}

}  // namespace

Look look_of(std::size_t index) {
  constexpr std::string_view kColours[kLooks] = {kBlue,     kVermilion, "#009e73", "#cc79a7",
                                                 "#e69f00", kSky,       kInk};
  constexpr std::string_view kDashes[kMostLooks] = {
      "",     "7 2.5",           "1.5 2", "7 2 1.5 2", "3.5 2",
      "13 2", "7 2 1.5 2 1.5 2", "1.5 4", "11 2 4 2",  "4 5"};
  constexpr auto kShapes = static_cast<std::size_t>(Shape::kLine);
  return {kColours[index % kLooks], static_cast<Shape>(index % kShapes),
          kDashes[index % kMostLooks], index >= kShapes, true};
}

Piece box(const Spot& from, const Spot& to) { return {{from, {to.x, from.y}, to, {from.x, to.y}}}; }

Path marks_at(const std::vector<Spot>& centres, const Look& look, double radius) {
  Path path{.pieces = {},
            .stroke = std::string(look.hollow ? look.colour : kWhite),
            .width = look.hollow ? 1.2 : 0.4,
            .fill = std::string(look.hollow ? kWhite : look.colour)};
  for (const Spot& centre : centres) {
    std::vector<Spot> corners = corners_of(look.shape);
    for (auto& [x, y] : corners) {
      x = centre.x + x * radius;
      y = centre.y + y * radius;
    }
    path.pieces.push_back(corners.empty() ? Piece{{centre}, radius} : Piece{std::move(corners)});
  }
  return path;
}

Path stroked(std::vector<Piece> pieces, const Look& look, double width) {
  return {std::move(pieces), std::string(look.colour), width, look.dashes};
}

void add_swatch(Layer& layer, const Look& look, const Spot& left) {
  if (look.joined || look.shape == Shape::kLine) {
    layer.items.emplace_back(stroked({Piece{{left, {left.x + kSwatchWidth, left.y}}}}, look,
                                     look.colour == kGrey ? 1 : 1.6));
  }
  if (look.shape == Shape::kLine) return;
  // At the end, so that a whole run of the dashes shows.
  layer.items.emplace_back(marks_at({{left.x + kSwatchWidth - 5, left.y}}, look, 3.5));
}

}  // namespace bundlesim::reports
