#include "render/figure/drawing.hpp"

#include <cmath>
#include <numbers>

namespace fmodc::render {

std::vector<Point> rectangle(Point corner, Point opposite) {
  return {corner, {opposite.x, corner.y}, opposite, {corner.x, opposite.y}, corner};
}

std::vector<Point> circle(Point centre, double radius) {
  const int sides = radius < 2 ? 6 : 14;
  std::vector<Point> points;
  for (int k = 0; k <= sides; ++k) {
    const double angle = 2 * std::numbers::pi * k / sides;
    points.push_back({centre.x + radius * std::cos(angle), centre.y + radius * std::sin(angle)});
  }
  return points;
}

double drop_of(Label::Level level) {
  if (level == Label::Level::Base) return 0;
  return level == Label::Level::Lowered ? 0.22 : -0.38;
}

}  // namespace fmodc::render
