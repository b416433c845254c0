#pragma once

#include "runtime/fit/fit.hpp"
#include "runtime/fit/objective.hpp"

namespace fmodc {

// What the Fisher information at a maximum says, in coordinates.
struct Uncertainty {
  Matrix covariance;  // Over the directions that the data determine.
  std::vector<Estimate::Support> support;
  bool stationary = false;  // The next Gauss-Newton step is a negligible part of a standard error.
};

Uncertainty uncertainty_at(const FitProblem& problem, Objective& objective, const Candidate& best,
                           const Precision& precision);

// For 95%: the half-width of an interval in standard errors, and the fall in log likelihood at its ends.
// Where a spread is estimated these come from Student's t.
struct ConfidenceLevel {
  explicit ConfidenceLevel(const FitProblem& problem);

  double half_width = 0;
  double fall = 0;
};

// By the delta method.
std::vector<CurvePoint> confidence_band(Objective& curve, const Vector& at, const Matrix& covariance,
                                        double half_width, const Precision& precision);

}  // namespace fmodc
