#pragma once

#include <optional>

#include "runtime/simulate/observers.hpp"

namespace fmodc {

// Ten times the tolerance, which is what a run promises, but no finer than a second solve can confirm.
double promised_error(const Tolerance& tolerance);

// The adaptive scheme with both tolerances multiplied by `factor`, as far as the arithmetic can follow.
SchemeOptions refined(const Tolerance& tolerance, double factor);
// A check is so much finer that its own error adds little to the difference.
inline constexpr double kCheckRefinement = 0.01;

struct Accuracy {
  // Of the compartment that is furthest off at the output times, over its largest value. Absent if unknown.
  std::optional<double> error_estimate;
  Diagnostics warnings;
};

// The tolerance holds step by step, but a model can magnify errors. This estimates the error of a whole run,
// which gave `samples` at `times`, from further solves. The simulator is still bound to the run's values.
Accuracy check_accuracy(Simulator& simulator, std::span<const Pin> pins, const SchemeOptions& scheme,
                        const SolveSummary& summary, std::span<const double> times, const Samples& samples);

}  // namespace fmodc
