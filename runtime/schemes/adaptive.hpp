#pragma once

#include <optional>

#include "runtime/schemes/growth_limit.hpp"
#include "runtime/schemes/slow_passage.hpp"
#include "runtime/schemes/step_controller.hpp"
#include "runtime/schemes/stepper.hpp"
#include "runtime/schemes/switch_locator.hpp"
#include "runtime/schemes/underflow.hpp"
#include "runtime/schemes/work_limit.hpp"

namespace fmodc {

// The driver of the default scheme. It cuts a solve into segments, on each of which f is smooth, and crosses
// each with steps that the controller proposes, the stepper solves and the error control judges.
class AdaptiveSolver {
 public:
  explicit AdaptiveSolver(System& system)
      : system_(&system),
        stepper_(system, watch_),
        switches_(system),
        growth_(system, stepper_.plan()),
        underflow_(system) {}

  SolveSummary solve(const Problem& problem, const Tolerance& tolerance, StepObserver& observer);

 private:
  enum class Ending { Breakpoint, Switch, Finished };

  void begin(const Problem& problem, const Tolerance& tolerance, StepObserver& observer);
  bool begin_segment(double origin);
  Ending run_segment(std::optional<double> breakpoint);
  // These return false when the solve is over.
  bool find_step(double room);
  bool survive_collapse();
  bool hand_on(std::optional<double> closes_at);

  double attempt(double length);
  void advance(double offset);
  void fail(Failure::Kind kind, std::size_t guard = 0);

  System* system_;
  BreakdownWatch watch_;
  Stepper stepper_;
  ErrorControl errors_;
  StepController controller_;
  SwitchLocator switches_;
  GrowthLimit growth_;
  SlowPassage passage_;
  UnderflowWatch underflow_;
  WorkLimit work_;

  const Problem* problem_ = nullptr;
  StepObserver* observer_ = nullptr;
  SolveSummary summary_;
  std::size_t worst_ = 0;  // The compartment with the largest error on the latest attempt.
};

}  // namespace fmodc
