#pragma once

#include <optional>
#include <vector>

#include "runtime/simulate/extreme_finder.hpp"
#include "runtime/simulate/observers.hpp"

namespace fmodc {

struct SimulateOptions {
  TimeOptions times;
  SchemeOptions scheme;
  bool find_peaks = false;
};

struct Simulation {
  std::vector<double> times;
  Samples samples;  // The compartments, then the outputs. Incomplete after a failure.
  std::size_t steps = 0;
  std::size_t rejected = 0;
  double solve_seconds = 0;
  // By compartment, y(0+) where it differs from y(0).
  std::vector<std::pair<std::size_t, double>> initial_jump;
  // A fixed-step run's distance from the adaptive solution.
  std::optional<double> scheme_error;
  // The largest error of a compartment at the output times, as a share of its largest value. Absent if it is
  // unknown, and a warning then says why.
  std::optional<double> error_estimate;
  std::vector<Extreme> peaks;
  Diagnostics warnings;
  std::optional<Diagnostic> failure;
};

// Solves the model, and checks the result against a second solve. Throws for times that make no sense.
Simulation simulate(Simulator& simulator, std::span<const Pin> pins, const SimulateOptions& options);

}  // namespace fmodc
