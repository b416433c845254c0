#pragma once

#include <optional>
#include <string>
#include <vector>

#include "render/figure/label.hpp"

namespace fmodc::render {

struct Point {
  double x = 0;
  double y = 0;
};

struct Colour {
  unsigned rgb = 0;

  // 0 for red, 1 for green, 2 for blue; the result is from 0 to 1.
  double channel(unsigned index) const { return static_cast<double>(rgb >> (16 - 8 * index) & 0xFFU) / 255; }
};

struct Pen {
  Colour colour;
  double width = 1;
  std::vector<double> dashes = {};
};

// A finished layout, in points from the top left corner. Every format draws exactly this.
struct Drawing {
  struct Path {
    std::vector<Point> points;
    std::optional<Pen> pen;
    std::optional<Colour> fill = {};  // A filled path is closed.
  };
  struct Text {
    Point at;  // On the baseline.
    Label label;
    double size = 10;
    double anchor = 0;  // The share of the text that lies before `at`: 0, 0.5 or 1.
    bool upwards = false;
  };

  double width = 0;
  double height = 0;
  std::vector<Path> paths;
  std::vector<Text> texts;  // Drawn over the paths.
};

std::vector<Point> rectangle(Point corner, Point opposite);
std::vector<Point> circle(Point centre, double radius);

// How far a run sits below the baseline, and its size, as shares of the text's size.
double drop_of(Label::Level level);
inline double size_of(Label::Level level) { return level == Label::Level::Base ? 1 : 0.75; }

std::string escape_xml(std::string_view text);

std::string to_svg(const Drawing& drawing);
std::string to_png(const Drawing& drawing);
std::string to_pdf(const Drawing& drawing);

}  // namespace fmodc::render
