#pragma once

#include "runtime/fit/fit.hpp"
#include "runtime/fit/objective.hpp"

namespace fmodc {

// Whatever should temper trust in a finished fit, in plain words.
Diagnostics remarks_on(const FitProblem& problem, const Fit& fit, const ErrorModel& errors);

}  // namespace fmodc
