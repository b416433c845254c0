#pragma once

#include <vector>

#include "render/figure/drawing.hpp"

namespace fmodc::render {

// The range and the ticks of an axis, chosen from the values that it must show.
class Scale {
 public:
  struct Tick {
    double value;
    Label label;
  };

  explicit Scale(bool logarithmic) : logarithmic_(logarithmic) {}

  // False for a value that this axis has no place for: one that is not finite, or not positive on a log axis.
  bool can_show(double value) const;
  void include(double value);
  // Ends the gathering of values. `margin` is the share of the range to add at each end.
  void settle(double margin);

  // From 0 to 1 along the axis.
  double share(double value) const;
  const std::vector<Tick>& ticks() const { return ticks_; }

 private:
  void add_linear_ticks(double low, double high);

  bool logarithmic_;
  bool empty_ = true;
  double low_ = 0;
  double high_ = 1;
  std::vector<Tick> ticks_;
};

// Up to eight curves get Okabe and Ito's colours, each with its own dashes so that they differ in grey print
// too. More run along the colour ramp.
Pen curve_pen(std::size_t index, std::size_t count);

// From dark blue to yellow, growing steadily lighter, for a share from 0 to 1.
Colour ramp_colour(double share);

}  // namespace fmodc::render
