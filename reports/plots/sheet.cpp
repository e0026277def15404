#include "reports/plots/sheet.hpp"

#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

constexpr int kPlotMargin = 12;
constexpr double kPointsPerCentimetre = 72 / 2.54;
/// At this width in centimetres a facet's text has 7 points.
constexpr double kNarrowestFacet = 6.5;
/// At this scale it has 9, and a figure is made no larger.
constexpr double kMostPointsPerPixel = 0.82;
/// In centimetres, which leaves a page room for the caption and the notes.
constexpr double kTallestFigure = 20;

/// Stacks the parts of a plot from the top down.
class Sheet {
 public:
  Sheet(const Plot& plot, int abreast)
      : plot_(plot),
        abreast_(plot.wide() ? 1 : std::min<std::size_t>(abreast, plot.facets.size())),
        width_(static_cast<int>(abreast_) * plot.facets[0].width()) {}

  void text(const std::string& text, Label style) {
    if (text.empty()) return;
    for (const std::string& line : wrapped(text, columns(style.size))) {
      y_ += style.size + 4;
      style.at = {kPlotMargin, y_};
      style.text = line;
      words_.items.emplace_back(style);
    }
    y_ += 6;
  }

  void legend() {
    constexpr int kLead = kSwatchWidth + 4;
    double x = width_;
    for (const KeyEntry& entry : plot_.legend) {
      const double size = kLead + display_width(printable(entry.text)) * kCharacterWidth;
      if (x + size > width_) {
        x = 0;
        y_ += kLineHeight;
      }
      add_swatch(words_, entry.look, {kPlotMargin + x, y_ - 4});
      y_ -= kLineHeight;
      for (const std::string& line : wrapped(entry.text, columns(kFontSize, kLead))) {
        words_.items.emplace_back(Label{{kPlotMargin + x + kLead, y_ += kLineHeight}, line});
      }
      x += size + 16;
    }
    y_ += 6;
  }

  /// Adds rows from the facet `first`: one, and more while they end above `height`. Returns the
  /// first facet that is left.
  std::size_t rows(std::size_t first, double height = INFINITY) {
    for (; first < plot_.facets.size(); first += abreast_) {
      std::vector<Layer> row;
      double foot = y_;
      double x = kPlotMargin;
      for (std::size_t i = first; i < std::min(first + abreast_, plot_.facets.size()); ++i) {
        Drawing facet = plot_.facets[i].drawing();
        for (Layer& layer : facet.layers) {
          layer.origin = {layer.origin.x + x, layer.origin.y + y_};
          row.push_back(std::move(layer));
        }
        x += facet.width;
        foot = std::max(foot, y_ + facet.height);
      }
      if (foot > height && !facets_.empty()) break;
      facets_.insert(facets_.end(), row.begin(), row.end());
      y_ = foot;
    }
    return first;
  }

  void whole() {
    text(plot_.title, {.at = {}, .text = "", .size = 14, .bold = true});
    legend();
    rows(0);
    text(plot_.caption, {.at = {}, .text = "", .colour = kGrey});
  }

  /// For a width in centimetres.
  double points_per_pixel(double width) const {
    return std::min(width * kPointsPerCentimetre / (width_ + 2 * kPlotMargin), kMostPointsPerPixel);
  }

  /// On white, so that it can be read on a dark page too.
  Drawing finish() const {
    const Spot corner{width_ + 2.0 * kPlotMargin, y_ + 6};
    const std::string white(kWhite);
    Drawing drawing{static_cast<int>(corner.x),
                    static_cast<int>(corner.y),
                    {Layer{{Path{{box({0, 0}, corner)}, white, 1, "", white}}}, words_}};
    drawing.layers.insert(drawing.layers.end(), facets_.begin(), facets_.end());
    return drawing;
  }

 private:
  int columns(double size, int indent = 0) const {
    return static_cast<int>((width_ - indent) / kCharacterWidth * kFontSize / size);
  }

  const Plot& plot_;
  std::size_t abreast_;
  int width_;
  double y_ = 4;
  Layer words_;
  std::vector<Layer> facets_;
};

Sheet paper_sheet(const Plot& plot, double width) {
  const int across = facets_across(width);
  return {plot, plot.in_pairs && across > 1 ? across / 2 * 2 : across};
}

}  // namespace

int facets_across(double width) { return std::max(static_cast<int>(width / kNarrowestFacet), 1); }

std::string standalone_svg(const Plot& plot, int abreast) {
  // Four abreast would be too small on a printed page.
  Sheet sheet(plot, abreast > 0 ? abreast : plot.columns() == 4 ? 2 : plot.columns());
  sheet.whole();
  return svg_of(sheet.finish(), plot.title.empty() ? plot.id : plot.title);
}

std::string standalone_pdf(const Plot& plot, double width) {
  Sheet sheet = paper_sheet(plot, width);
  sheet.whole();
  return pdf_of(sheet.finish(), plot.title, sheet.points_per_pixel(width));
}

std::vector<std::string> bare_pdfs(const Plot& plot, double width) {
  std::vector<std::string> files;
  for (std::size_t first = 0; first < plot.facets.size();) {
    Sheet sheet = paper_sheet(plot, width);
    const double scale = sheet.points_per_pixel(width);
    sheet.legend();
    first = sheet.rows(first, kTallestFigure * kPointsPerCentimetre / scale);
    files.push_back(pdf_of(sheet.finish(), plot.title, scale));
  }
  return files;
}

}  // namespace bundlesim::reports
