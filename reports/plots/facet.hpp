#pragma once

#include <string>
#include <vector>

#include "reports/plots/axis.hpp"
#include "reports/plots/svg.hpp"

namespace bundlesim::reports {

/// A place in the units of the axes.
struct Spot {
  double x;
  double y;
};

struct Segment {
  Spot from;
  Spot to;
};

/// A titled pair of axes and what is drawn between them. Later drawing covers earlier, what lies
/// beyond the axes is cut off, and a spot with a NaN is left out.
class Facet {
 public:
  static constexpr int kWidth = 280;
  /// The size of the area between the axes.
  static constexpr int kAreaWidth = 218;
  static constexpr int kAreaHeight = 165;

  Facet(std::string title, Axis x, Axis y);

  void line(const std::vector<Spot>& spots, const Look& look, double width = 1.5);
  void segments(const std::vector<Segment>& segments, const Look& look, double width = 1);
  /// Lines from end to end.
  void horizontal(double y, const Look& look = kGuide);
  void vertical(double x, const Look& look = kGuide);
  void diagonal();
  void marks(const std::vector<Spot>& spots, const Look& look, double radius = 3,
             std::string_view hint = "");
  /// A rectangle between two corners, with text in the middle.
  void tile(const Segment& corners, std::string_view fill, std::string_view text,
            std::string_view text_colour);

  /// Lines of text below the axes, with or without a symbol.
  void key(const KeyEntry& entry);
  void note(const std::string& text);

  const std::string& title() const { return title_; }
  int height() const;
  /// The elements of an image of kWidth × height().
  std::string svg() const;

 private:
  /// In pixels from the area's top left corner.
  Spot pixel(const Spot& spot) const;
  std::string step(char command, const Spot& spot) const;
  void write_below(const std::string& text, int indent);

  std::string title_;
  Axis x_;
  Axis y_;
  std::string drawing_;
  std::string below_;
  int lines_below_ = 0;
};

}  // namespace bundlesim::reports
