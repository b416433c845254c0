#pragma once

#include <optional>
#include <span>
#include <vector>

#include "runtime/schemes/stage_solver.hpp"
#include "runtime/schemes/step.hpp"

namespace fmodc {

struct Tolerance {
  // The arithmetic cannot give more than the one, and less than the other saves no time.
  static constexpr double kFinest = 1e-13;
  static constexpr double kCoarsest = 1e-2;

  // Each step's error is held below this share of each compartment's size on that step. Ten times
  // smaller costs about a third more steps.
  double relative = 1e-8;
  // Added to that bound. Without it, a compartment that dies away keeps its relative accuracy, so that it can
  // come back at the right time.
  std::optional<double> absolute;
};

// Decides how large an error each compartment may have, and measures a step against that.
class ErrorControl {
 public:
  struct Estimate {
    double ratio = 0;  // At most 1 for a step that is good enough.
    std::size_t compartment = 0;
  };

  void reset(const Problem& problem, const Tolerance& tolerance, std::span<const Lanes> initial_rates);

  // Sets the floors for the step that `stages` is about to solve.
  StageSolver::Accuracy accuracy(const StageSolver& stages, std::span<const Lanes> past);
  Estimate estimate(const Step& step) const;
  void accept(const Step& step);

  // A compartment that empties in finite time, as under y' = -sqrt(y), cannot keep its relative accuracy to
  // the end. If this one is all but empty and at rest, it gets an absolute tolerance and the answer is true.
  bool relax_to_absolute(std::size_t compartment, double value, double change);

  // No step can beat the rounding error of the rates. Measuring it is slow, so it is done only when a step
  // fails, and then for as long as it matters.
  std::span<double> rate_noise() {
    has_noise_ = true;
    return noise_;
  }
  std::span<double> local_noise() { return local_noise_; }
  bool noise_matters() const { return noise_matters_; }

 private:
  Tolerance tolerance_;
  double seed_ = 0;
  std::vector<bool> has_modes_;
  std::vector<double> extinct_share_;
  std::vector<double> peak_;
  std::vector<double> noise_;
  std::vector<double> local_noise_;
  std::vector<double> floor_;
  bool has_noise_ = false;
  bool noise_matters_ = false;
};

}  // namespace fmodc
