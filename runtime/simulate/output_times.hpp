#pragma once

#include <optional>
#include <vector>

#include "compiler/evaluate.hpp"
#include "compiler/model.hpp"

namespace fmodc {

// Changes to the model's `time` statement.
struct TimeOptions {
  std::optional<double> end;
  std::optional<double> every;
  std::vector<double> at;
};

struct Horizon {
  double start = 0;
  double end = 0;
};

// The span of the solve. Listed times can lengthen it but never shorten it, so they do not change the steps.
// Throws UsageError or ModelError.
Horizon horizon_of(const Model& model, const Values& constants, const TimeOptions& options);

// Ascending, from the start.
std::vector<double> output_times(const Model& model, const Values& constants, const TimeOptions& options);

}  // namespace fmodc
