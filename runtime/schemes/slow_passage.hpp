#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

#include "runtime/schemes/step.hpp"

namespace fmodc {

// Notices a solution that nearly comes to rest and then sets off again, as it does beside a saddle. How long
// it lingers there depends strongly on earlier errors, although no step shows anything amiss.
class SlowPassage {
 public:
  void reset(std::size_t compartments) { peaks_.assign(compartments, 0); }
  // A change in the rates may change the speed without any such cause.
  void begin_segment() { slowest_ = std::numeric_limits<double>::infinity(); }

  // Takes note of an accepted step.
  bool has_ended(const Step& step) {
    double speed = 0;  // Of the fastest compartment, as a share of its peak.
    for (std::size_t i = 0; i < peaks_.size(); ++i) {
      const double end = step.stages[i].last();
      peaks_[i] = std::max({peaks_[i], std::abs(step.left[i]), std::abs(end)});
      if (peaks_[i] > 0) speed = std::max(speed, std::abs(end - step.left[i]) / peaks_[i]);
    }
    if (speed < kRounding) return false;
    speed /= step.length;
    slowest_ = std::min(slowest_, speed);
    return speed > kRecovery * slowest_;
  }

 private:
  // Errors grow by about the square of this factor, and a step's true error is a thousandth of what is
  // promised.
  static constexpr double kRecovery = 30;
  // A smaller move says nothing of the speed.
  static constexpr double kRounding = 1e-13;

  std::vector<double> peaks_;
  double slowest_ = 0;
};

}  // namespace fmodc
