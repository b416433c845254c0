#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "runtime/fit/problem.hpp"
#include "runtime/numeric/dense.hpp"

namespace fmodc {

struct FitOptions {
  std::size_t starts = 1;  // See StartingPoints.
  std::uint64_t seed = 1;
  std::size_t threads = 1;
  bool profile = false;
  std::vector<Vector> further_starts;  // Values of the unknowns.
  std::vector<DataPoint> curve;        // Where the fitted curve and its band are wanted.
  // Called after each start and each side of a profile.
  std::function<void()> advance = [] {};
};

struct Estimate {
  enum class Support {
    Determined,
    Weak,        // The interval is as wide as the value, or as its range.
    Confounded,  // The data fix only a combination of it and others.
    Uneven,      // The curve jumps as it changes, so there is no derivative to go by.
    None,        // Nothing observed depends on it; the value is the starting one.
  };

  double value = 0;
  std::optional<double> std_error;
  Interval interval;  // 95%, inside the range.
  Support support = Support::Determined;
  bool on_bound = false;
};

// A mean with its 95% confidence band.
struct CurvePoint {
  double mean = 0;
  double low = 0;
  double high = 0;
};

struct Fit {
  std::optional<Diagnostic> failure;  // No start could be solved; nothing else is then set.
  std::vector<Estimate> estimates;
  Vector means;                   // By data point.
  Vector residuals;               // Data less mean; for counts, over the standard deviation.
  Vector spreads;                 // By series, the variance of normal errors or the negative binomial's k.
  std::vector<CurvePoint> curve;  // Empty if the solve does not reach so far.
  std::optional<Diagnostic> forecast_failure;
  double sse = 0;
  double rmse = 0;
  double log_likelihood = 0;
  double aic = 0;
  std::size_t fitted_count = 0;  // The unknowns and the spreads.
  bool converged = false;
  bool profiled = false;
  std::size_t starts = 0;
  std::size_t starts_agreeing = 0;
  Diagnostics warnings;
};

// Maximum likelihood. The result does not depend on the number of threads.
Fit fit(const FitProblem& problem, const FitOptions& options);

}  // namespace fmodc
