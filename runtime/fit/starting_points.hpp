#pragma once

#include "runtime/fit/fit.hpp"
#include "runtime/fit/objective.hpp"
#include "runtime/sweep/design.hpp"

namespace fmodc {

// Where the searches begin: at the model's own values, at any further ones given, at the model's values with
// their magnitudes corrected, and then each at the best of a few points of a Latin hypercube.
class StartingPoints {
 public:
  StartingPoints(const FitProblem& problem, const FitOptions& options);

  std::size_t size() const { return size_; }
  // In coordinates. Absent if the model cannot be solved at any point tried.
  std::optional<Vector> choose(std::size_t index, Objective& objective, const Precision& precision) const;

 private:
  std::vector<Vector> given_;
  Design design_;
  std::size_t size_;
};

}  // namespace fmodc
