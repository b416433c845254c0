#pragma once

#include <optional>
#include <vector>

#include "runtime/schemes/step.hpp"
#include "runtime/schemes/system.hpp"

namespace fmodc {

// Fits steps to the times at which a condition on the state changes.
class SwitchLocator {
 public:
  explicit SwitchLocator(System& system) : system_(&system), state_(system.pattern().size()) {}

  void reset(double relative_tolerance);
  void begin_segment();

  // The length at which the step would end just past the first change on it. Absent if it does so already, or
  // if nothing changes.
  std::optional<double> shorter_length(const Step& step);
  // Whether the step last seen ends on a change.
  bool has_switched() const { return switched_; }

 private:
  std::optional<double> first_change(const Step& step, double earliest);

  System* system_;
  std::vector<Lanes> state_;
  double relative_tolerance_ = 0;
  double resolution_ = 0;  // While a step is being fitted to a switch, how near it must end.
  double grace_ = 0;       // So soon after a switch, rounding could still undo it.
  bool switched_ = false;
};

}  // namespace fmodc
