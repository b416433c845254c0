#pragma once

#include <cstddef>
#include <utility>

#include "base/limits.hpp"

namespace fmodc {

// Ends a solve at the limit on steps, or as soon as its pace shows that it is hopeless.
class WorkLimit {
 public:
  WorkLimit() = default;
  WorkLimit(double start, double end) : end_(end), checked_time_(start) {}

  // Whether a solve that has reached the time `now` with so many attempts may make another.
  bool allows(std::size_t attempts, double now) {
    if (attempts % kInterval != 0 || attempts == checked_attempts_) return true;
    checked_attempts_ = attempts;
    const double needed = kInterval * (end_ - now) / (now - std::exchange(checked_time_, now));
    return attempts < limits::kAdaptiveSteps && needed < kHopeless * limits::kAdaptiveSteps;
  }

 private:
  // Enough attempts to get through any ordinary transient, so that their pace is typical.
  static constexpr std::size_t kInterval = 20'000;
  // The pace may pick up, so a forecast must pass the limit this many times over.
  static constexpr double kHopeless = 100;

  double end_ = 0;
  double checked_time_ = 0;
  std::size_t checked_attempts_ = 0;
};

}  // namespace fmodc
