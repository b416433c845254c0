#pragma once

#include <span>
#include <string_view>

#include "runtime/schemes/step.hpp"
#include "runtime/schemes/system.hpp"

namespace fmodc {

// A scheme of the papers, kept so that their figures can be reproduced. Between its points the solution is
// taken to be linear.
struct FixedStepScheme {
  std::string_view name;
  SolveSummary (*solve)(System& system, const Problem& problem, double step, StepObserver& observer);
};

std::span<const FixedStepScheme> fixed_step_schemes();

}  // namespace fmodc
