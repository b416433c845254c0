#pragma once

#include <optional>
#include <span>
#include <vector>

#include "runtime/schemes/stage_solver.hpp"
#include "runtime/schemes/step.hpp"
#include "runtime/schemes/tolerance.hpp"

namespace fmodc {

// Decides how large an error each compartment may have, and measures a step against that.
class ErrorControl {
 public:
  struct Estimate {
    double ratio = 0;  // At most 1 for a step that is good enough.
    std::size_t compartment = 0;
  };

  void reset(const Problem& problem, const Tolerance& tolerance, std::span<const Lanes> initial_rates);

  const Tolerance& tolerance() const { return tolerance_; }

  // Sets the floors for the step that `stages` is about to solve.
  StageSolver::Accuracy accuracy(const StageSolver& stages, std::span<const Lanes> past);
  Estimate estimate(const Step& step);
  void accept(const Step& step);
  // The compartment has been set to 0, and counts as one that starts empty.
  void note_emptied(std::size_t compartment) { peak_[compartment] = foreseen_[compartment] = 0; }

  // Of the latest attempt, the part of a compartment's tolerance that does not go with its size.
  double floor(std::size_t compartment) const { return floor_[compartment]; }
  // How well doubles hold a compartment of this size.
  double value_rounding(std::size_t compartment, double size) const;

  // A compartment that empties in finite time, as under y' = -sqrt(y), cannot keep its relative accuracy to
  // the end. If this one is all but empty and at rest, it gets an absolute tolerance and the answer is true.
  bool relax_to_absolute(std::size_t compartment, double value, double change);

  // No step can beat the rounding error of the rates. Measuring it is slow, so it is done only when a step
  // fails, and then for as long as it matters.
  std::span<double> rate_noise() { return noise_; }
  // Until the next step is accepted.
  void allow_for_noise() { has_noise_ = true; }
  // The errors that reach y without passing through the integral.
  std::span<double> direct_noise() { return direct_noise_; }
  bool noise_matters() const { return noise_matters_; }
  // After a measurement, keeps the rate whose rounding could move its compartment furthest past the
  // tolerance.
  void note_noise(const StageSolver& stages, double t, std::span<const double> y,
                  std::span<const Lanes> rates);
  const std::optional<CoarseRate>& coarse_rate() const { return coarse_rate_; }

 private:
  double least_size(std::size_t compartment) const;

  Tolerance tolerance_;
  double span_ = 0;
  double seed_ = 0;
  std::vector<bool> has_modes_;
  std::vector<double> extinct_share_;
  std::vector<double> peak_;
  std::vector<double> foreseen_;  // While a compartment is below the seed, its largest size on any attempt.
  std::vector<double> noise_;
  std::vector<double> direct_noise_;
  std::vector<double> moved_;  // How far its own rate's noise moves a compartment on this step.
  std::vector<double> floor_;
  bool has_noise_ = false;
  bool noise_matters_ = false;
  double coarsest_ = 0;
  std::optional<CoarseRate> coarse_rate_;
};

}  // namespace fmodc
