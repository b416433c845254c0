// PNG and PDF. Cairo is loaded on first use, so that it does not slow every start.
#include <cairo/cairo-pdf.h>

#include <algorithm>
#include <numbers>

#include "base/diagnostic.hpp"
#include "base/shared_library.hpp"
#include "render/figure/drawing.hpp"

#define CAIRO(function) FMODC_IMPORT(FMODC_CAIRO_LIBRARY, cairo_##function)

namespace fmodc::render {
namespace {

cairo_status_t append_bytes(void* bytes, const unsigned char* data, unsigned length) {
  static_cast<std::string*>(bytes)->append(data, data + length);
  return CAIRO_STATUS_SUCCESS;
}

void set_colour(cairo_t* context, Colour colour) {
  CAIRO(set_source_rgb)(context, colour.channel(0), colour.channel(1), colour.channel(2));
}

void paint_path(cairo_t* context, const Drawing::Path& path) {
  CAIRO(new_path)(context);
  for (const Point& point : path.points) CAIRO(line_to)(context, point.x, point.y);
  if (path.fill) {
    CAIRO(close_path)(context);
    set_colour(context, *path.fill);
    CAIRO(fill_preserve)(context);
  }
  if (!path.pen) return;
  set_colour(context, path.pen->colour);
  CAIRO(set_line_width)(context, path.pen->width);
  CAIRO(set_dash)(context, path.pen->dashes.data(), static_cast<int>(path.pen->dashes.size()), 0);
  CAIRO(stroke)(context);
}

void paint_text(cairo_t* context, const Drawing::Text& text) {
  const auto advance = [&](const Label::Run& run) {
    cairo_text_extents_t extents{};
    CAIRO(set_font_size)(context, text.size * size_of(run.level));
    CAIRO(text_extents)(context, run.text.c_str(), &extents);
    return extents.x_advance;
  };
  CAIRO(save)(context);
  CAIRO(translate)(context, text.at.x, text.at.y);
  if (text.upwards) CAIRO(rotate)(context, -std::numbers::pi / 2);
  double x = 0;
  for (const Label::Run& run : text.label.runs) x -= text.anchor * advance(run);
  for (const Label::Run& run : text.label.runs) {
    CAIRO(move_to)(context, x, drop_of(run.level) * text.size);
    x += advance(run);
    CAIRO(show_text)(context, run.text.c_str());
  }
  CAIRO(restore)(context);
}

void paint(cairo_surface_t* surface, const Drawing& drawing, double scale) {
  cairo_t* context = CAIRO(create)(surface);
  CAIRO(scale)(context, scale, scale);
  set_colour(context, {0xFFFFFF});
  CAIRO(paint)(context);
  CAIRO(set_line_join)(context, CAIRO_LINE_JOIN_ROUND);
  for (const Drawing::Path& path : drawing.paths) paint_path(context, path);
  set_colour(context, {0});
  CAIRO(select_font_face)(context, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  for (const Drawing::Text& text : drawing.texts) paint_text(context, text);
  const cairo_status_t status = CAIRO(status)(context);
  CAIRO(destroy)(context);
  if (status == CAIRO_STATUS_SUCCESS) return;
  CAIRO(surface_destroy)(surface);
  throw ModelError(Code::Unreadable, {},
                   std::string("cannot draw the figure: ") + CAIRO(status_to_string)(status),
                   "write it as SVG");
}

}  // namespace

std::string to_png(const Drawing& drawing) {
  // Enough for 300 dots an inch at the width of a page.
  const double scale = std::min(2100 / std::max(drawing.width, 600.0), 16'000 / drawing.height);
  cairo_surface_t* surface = CAIRO(image_surface_create)(
      CAIRO_FORMAT_RGB24, static_cast<int>(drawing.width * scale), static_cast<int>(drawing.height * scale));
  paint(surface, drawing, scale);
  std::string bytes;
  CAIRO(surface_write_to_png_stream)(surface, append_bytes, &bytes);
  CAIRO(surface_destroy)(surface);
  return bytes;
}

std::string to_pdf(const Drawing& drawing) {
  std::string bytes;
  cairo_surface_t* surface =
      CAIRO(pdf_surface_create_for_stream)(append_bytes, &bytes, drawing.width, drawing.height);
  paint(surface, drawing, 1);
  CAIRO(surface_destroy)(surface);
  return bytes;
}

}  // namespace fmodc::render
