#pragma once

#include <optional>
#include <vector>

#include "render/figure/drawing.hpp"

namespace fmodc::render {

// What to show, in the data's own units.
struct Panel {
  struct Axis {
    Label label;
    bool logarithmic = false;
    bool tight = false;             // No margin beyond the data.
    std::vector<Label> names = {};  // In place of numbers, at 0, 1, 2, ...
  };
  // A point that an axis cannot show leaves a gap.
  struct Curve {
    std::vector<Point> points;
    Pen pen;
    double dot_radius = 0;  // If positive, the points are dots and are not joined.
    Label note = {};        // Written beside the first point.
  };
  struct Area {
    std::vector<Point> outline;
    Colour colour;
  };
  // Coloured cells between the given edges, by rows of y.
  struct HeatMap {
    std::vector<double> x_edges, y_edges, values;
  };

  Label title;
  Axis x, y;
  std::vector<Area> areas;
  std::vector<Curve> curves;
  std::optional<HeatMap> heat;
};

struct Figure {
  struct Key {
    Label label;
    Pen pen;
    double dot_radius = 0;  // If positive, a dot stands for the line.
  };

  std::string title;
  std::vector<Panel> panels;
  std::vector<Key> legend;
  std::optional<std::size_t> columns = {};  // Otherwise the grid is near to square.
};

// Panels in a grid under the title and the legend.
Drawing lay_out(const Figure& figure);

// One panel, with its labels, inside a box of the drawing.
void draw_panel(Drawing& drawing, const Panel& panel, Point corner, Point size);

}  // namespace fmodc::render
