#pragma once

#include <functional>
#include <string>
#include <vector>

#include "runtime/simulate/simulate.hpp"
#include "runtime/sweep/design.hpp"

namespace fmodc {

// A figure that sums up one run.
struct Report {
  enum class Kind { Final, Max, Min, ArgMax, At, ReproductionNumber };

  Kind kind = Kind::Final;
  std::size_t column = 0;
  double time = 0;  // For At.
};

struct SweepOptions {
  std::vector<Report> reports;
  TimeOptions times;
  SchemeOptions scheme;
  std::optional<double> at_time;  // For R0.
  std::size_t threads = 1;
  // The runs [first, last) of the design.
  std::uint64_t first = 0;
  std::uint64_t last = 0;
};

struct SweepRow {
  std::vector<Pin> pins;
  std::vector<double> figures;  // NaN where there is none.
  std::string fault;            // Empty if all went well.
  Diagnostics warnings;
};

// Hands on the rows in order. They do not depend on the number of threads.
void sweep(const Model& model, const Design& design, const SweepOptions& options,
           const std::function<void(const SweepRow&)>& consume);

// Simulates at each of the design's parameter sets, and hands on the runs in order. Throws ModelError, before
// any run, if one of the sets is not valid.
void simulate_family(const Model& model, const Design& design, const SimulateOptions& options,
                     std::size_t threads,
                     const std::function<void(std::uint64_t index, const Simulation&)>& consume);

}  // namespace fmodc
