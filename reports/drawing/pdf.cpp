#include "model/error.hpp"
#include "reports/drawing/drawing.hpp"

#ifdef BUNDLESIM_PDF

#include <cairo-pdf.h>
#include <dlfcn.h>
#include <fmt/format.h>
#include <fontconfig/fontconfig.h>

#include <filesystem>
#include <iterator>
#include <map>
#include <memory>
#include <mutex>
#include <numbers>
#include <sstream>

#include "reports/words.hpp"

namespace bundlesim::reports {
namespace {

template <class T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

/// Cairo takes every character from one font, so fontconfig finds a font for each.
class Fonts {
 public:
  /// Of the fonts that have the character, the nearest to the SVG's; or "" if none has it.
  const std::string& family_with(char32_t code) {
    const auto [known, fresh] = families_.try_emplace(code);
    if (!fresh) return known->second;
    const Owned<FcPattern> wanted(
        FcNameParse(reinterpret_cast<const FcChar8*>(
            fmt::format("Helvetica,Arial,DejaVu Sans:outline=true:color=false:charset={:x}",
                        static_cast<std::uint32_t>(code))
                .c_str())),
        FcPatternDestroy);
    FcConfigSubstitute(nullptr, wanted.get(), FcMatchPattern);
    FcDefaultSubstitute(wanted.get());
    FcResult result = FcResultNoMatch;
    const Owned<FcPattern> found(FcFontMatch(nullptr, wanted.get(), &result), FcPatternDestroy);
    FcCharSet* codes = nullptr;
    FcChar8* family = nullptr;
    if (found && FcPatternGetCharSet(found.get(), FC_CHARSET, 0, &codes) == FcResultMatch &&
        FcCharSetHasChar(codes, code) != 0 &&
        FcPatternGetString(found.get(), FC_FAMILY, 0, &family) == FcResultMatch) {
      known->second = reinterpret_cast<const char*>(family);
    }
    return known->second;
  }

  /// The text in stretches of one font each: family and characters. As in LaTeX, a character that
  /// no font has becomes its number.
  std::vector<std::pair<std::string, std::string>> stretches(std::string_view text) {
    std::vector<std::pair<std::string, std::string>> all;
    for (const char32_t code : code_points(text)) {
      const bool lacking = family_with(code).empty();
      const std::string& family = family_with(lacking ? U'U' : code);
      if (all.empty() || all.back().first != family) all.emplace_back(family, "");
      all.back().second +=
          lacking ? fmt::format("[U+{:04X}]", static_cast<std::uint32_t>(code)) : utf8(code);
    }
    return all;
  }

 private:
  std::map<char32_t, std::string> families_;
};

/// A portable package carries fontconfig, which cannot know where it was unpacked. Its settings and
/// a font lie beside it.
void use_carried_fonts() {
  Dl_info library{};
  if (dladdr(reinterpret_cast<void*>(&FcInit), &library) == 0) return;
  const auto settings = std::filesystem::path(library.dli_fname).parent_path() /
                        "../share/bundlesim/fonts/fonts.conf";
  if (std::error_code unknown; !exists(settings, unknown)) return;
  const Owned<FcConfig> config(FcConfigCreate(), FcConfigDestroy);
  FcConfigParseAndLoad(config.get(), reinterpret_cast<const FcChar8*>(settings.c_str()), FcTrue);
  FcConfigSetCurrent(config.get());
}

Fonts& machine_fonts() {
  static std::once_flag settled;
  std::call_once(settled, use_carried_fonts);
  thread_local Fonts fonts;
  return fonts;
}

void use_colour(cairo_t* pen, std::string_view colour) {
  const auto part = [&](int at) {
    return std::stoi(std::string(colour.substr(at, 2)), nullptr, 16) / 255.0;
  };
  cairo_set_source_rgb(pen, part(1), part(3), part(5));
}

double advance_of(cairo_t* pen, const std::string& text) {
  cairo_text_extents_t extents;
  cairo_text_extents(pen, text.c_str(), &extents);
  return extents.x_advance;
}

/// A font that is wider than the layout allows for is set smaller.
void use_font(cairo_t* pen, const std::string& family, const Label& label) {
  cairo_select_font_face(pen, family.c_str(), CAIRO_FONT_SLANT_NORMAL,
                         label.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_font_size(pen, kFontSize);
  cairo_set_font_size(pen, label.size * std::min(1.0, kCharacterWidth / advance_of(pen, "0")));
}

void paint(cairo_t* pen, const Label& label) {
  const auto stretches = machine_fonts().stretches(label.text);
  double width = 0;
  for (const auto& [family, text] : stretches) {
    use_font(pen, family, label);
    width += advance_of(pen, text);
  }
  cairo_save(pen);
  cairo_translate(pen, label.at.x, label.at.y);
  if (label.turned) cairo_rotate(pen, -std::numbers::pi / 2);
  cairo_move_to(pen, -width * static_cast<int>(label.anchor) / 2, 0);
  use_colour(pen, label.colour);
  for (const auto& [family, text] : stretches) {
    use_font(pen, family, label);
    cairo_show_text(pen, text.c_str());
  }
  cairo_restore(pen);
}

void paint(cairo_t* pen, const Path& path) {
  cairo_new_path(pen);
  for (const auto& [corners, radius] : path.pieces) {
    cairo_new_sub_path(pen);
    if (radius > 0) {
      cairo_arc(pen, corners[0].x, corners[0].y, radius, 0, 2 * std::numbers::pi);
    } else {
      for (const auto& [x, y] : corners) cairo_line_to(pen, x, y);
    }
    if (!path.fill.empty()) cairo_close_path(pen);
  }
  if (!path.fill.empty()) {
    use_colour(pen, path.fill);
    cairo_fill_preserve(pen);
  }
  std::istringstream lengths{std::string(path.dashes)};
  lengths.imbue(std::locale::classic());
  const std::vector<double> dashes{std::istream_iterator<double>(lengths), {}};
  cairo_set_dash(pen, dashes.data(), static_cast<int>(dashes.size()), 0);
  cairo_set_line_width(pen, path.width);
  use_colour(pen, path.stroke);
  cairo_stroke(pen);
}

void paint(cairo_t* pen, const Layer& layer) {
  cairo_save(pen);
  cairo_translate(pen, layer.origin.x, layer.origin.y);
  if (layer.clip) {
    cairo_new_path(pen);
    cairo_rectangle(pen, 0, 0, layer.clip->x, layer.clip->y);
    cairo_clip(pen);
  }
  for (const auto& item : layer.items) std::visit([&](const auto& one) { paint(pen, one); }, item);
  cairo_restore(pen);
}

cairo_status_t append_bytes(void* file, const unsigned char* bytes, unsigned count) {
  static_cast<std::string*>(file)->append(reinterpret_cast<const char*>(bytes), count);
  return CAIRO_STATUS_SUCCESS;
}

}  // namespace

std::string why_no_pdf() {
  return machine_fonts().family_with(U'U').empty()
             ? "this machine has no font for a PDF; install one, such as fonts-dejavu-core"
             : "";
}

std::string pdf_of(const Drawing& drawing, std::string_view name, double points_per_pixel) {
  if (const std::string why = why_no_pdf(); !why.empty()) throw InputError(why);
  std::string file;
  const Owned<cairo_surface_t> page(
      cairo_pdf_surface_create_for_stream(append_bytes, &file, drawing.width * points_per_pixel,
                                          drawing.height * points_per_pixel),
      cairo_surface_destroy);
  // Every pdflatex and every journal takes this version. With no date, the bytes repeat.
  cairo_pdf_surface_restrict_to_version(page.get(), CAIRO_PDF_VERSION_1_4);
  cairo_pdf_surface_set_metadata(page.get(), CAIRO_PDF_METADATA_CREATE_DATE, "");
  cairo_pdf_surface_set_metadata(page.get(), CAIRO_PDF_METADATA_TITLE, printable(name).c_str());
  const Owned<cairo_t> pen(cairo_create(page.get()), cairo_destroy);
  cairo_scale(pen.get(), points_per_pixel, points_per_pixel);
  cairo_set_miter_limit(pen.get(), 4);  // As in SVG.
  for (const Layer& layer : drawing.layers) paint(pen.get(), layer);
  cairo_surface_finish(page.get());
  for (const cairo_status_t status : {cairo_status(pen.get()), cairo_surface_status(page.get())}) {
    if (status == CAIRO_STATUS_SUCCESS) continue;
    throw std::runtime_error(fmt::format("cannot draw a PDF: {}", cairo_status_to_string(status)));
  }
  return file;
}

}  // namespace bundlesim::reports

#else

namespace bundlesim::reports {

std::string why_no_pdf() {
  return "this build has no cairo, which PDF needs; install libcairo2-dev and build again";
}

std::string pdf_of(const Drawing& /*drawing*/, std::string_view /*name*/, double /*scale*/) {
  throw InputError(why_no_pdf());
}

}  // namespace bundlesim::reports

#endif
