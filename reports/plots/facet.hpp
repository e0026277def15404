#pragma once

#include <string>
#include <vector>

#include "reports/drawing/look.hpp"
#include "reports/plots/axis.hpp"

namespace bundlesim::reports {

struct Segment {
  Spot from;
  Spot to;
};

/// A titled pair of axes and what is drawn between them, in their units. Later drawing covers
/// earlier, what lies beyond the axes is cut off, and a spot with a NaN is left out.
class Facet {
 public:
  static constexpr int kWidth = 280;
  /// The usual size of the area between the axes.
  static constexpr int kAreaWidth = 218;
  static constexpr int kAreaHeight = 165;

  Facet(std::string title, Axis x, Axis y, Spot area = {kAreaWidth, kAreaHeight});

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
  /// Text from the left edge. Returns whether it had room for all of it.
  bool label(double y, const std::string& text);

  /// Lines of text below the axes, with or without a symbol.
  void key(const KeyEntry& entry);
  void note(const std::string& text);

  const std::string& title() const { return title_; }
  int width() const { return static_cast<int>(area_.x) + kWidth - kAreaWidth; }
  Drawing drawing() const;

 private:
  /// In pixels from the area's top left corner.
  Spot pixel(const Spot& spot) const;
  std::vector<Spot> pixels(const std::vector<Spot>& spots) const;
  void write_below(const std::string& text, double indent);

  std::string title_;
  Axis x_;
  Axis y_;
  Spot area_;
  Layer inside_;
  Layer below_;
  int lines_below_ = 0;
};

}  // namespace bundlesim::reports
