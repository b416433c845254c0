#pragma once

#include "runtime/numeric/lanes.hpp"

namespace fmodc {

// What eight samples tell of a smooth curve between them, from the Chebyshev series through them. The last
// two terms stand in for all that the series leaves out.
struct CurveShape {
  // (1 - cos(π j / 7)) / 2
  static constexpr Lanes kPoints = {{0, 0.04951556604879043688, 0.18825509907063323474,
                                     0.38873953302184279786, 0.61126046697815720214, 0.81174490092936676526,
                                     0.95048443395120956312, 1}};

  explicit CurveShape(const Lanes& samples);

  double middle = 0;
  double reach = 0;  // The curve stays within this distance of `middle`.
  double tail = 0;   // How far it may be from the series.
  bool monotone = false;
};

}  // namespace fmodc
