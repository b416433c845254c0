#pragma once

#include <string>

#include "runtime/simulate/simulate.hpp"

namespace fmodc::cli {

// A run as a person wants to see it first: a chart, and each column's start, peak and end.
std::string simulation_summary(const Model& model, const Values& constants, const SimulateOptions& options,
                               const Simulation& run, std::size_t width, bool colour);

// The table alone.
std::string simulation_figures(const Model& model, const Simulation& run);

}  // namespace fmodc::cli
