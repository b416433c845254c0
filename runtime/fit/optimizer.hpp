#pragma once

#include <functional>
#include <optional>

#include "runtime/numeric/dense.hpp"

namespace fmodc {

// A sum of squares in a box, in variables for which a change of 1 is large.
struct BoxProblem {
  Vector low, high;  // Equal ends fix a variable.
  // Absent where they cannot be found; the optimiser then takes a shorter step.
  std::function<std::optional<Vector>(const Vector& x)> residuals;
  // One row for each variable. It is asked for only where there are residuals.
  std::function<Matrix(const Vector& x)> slopes;
};

// Goes down from `start` until a step changes the sum by less than the share `tolerance`, or for at most
// `steps` steps.
Vector minimize(const BoxProblem& problem, Vector start, double tolerance, int steps);

}  // namespace fmodc
