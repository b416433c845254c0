#pragma once

#include <optional>

namespace fmodc {

struct Tolerance {
  // The arithmetic cannot give more than the one, and less than the other saves no time.
  static constexpr double kFinest = 1e-13;
  static constexpr double kCoarsest = 1e-2;

  // Each step's error is held below this share of each compartment's size on that step. Ten times
  // smaller costs about a third more steps.
  double relative = 1e-8;
  // Added to that bound. Without it, a compartment that dies away keeps its relative accuracy, so that it can
  // come back at the right time.
  std::optional<double> absolute;
};

}  // namespace fmodc
