#pragma once

#include <complex>
#include <limits>
#include <optional>
#include <vector>

#include "runtime/schemes/stage_solver.hpp"
#include "runtime/schemes/step.hpp"

namespace fmodc {

// The s for which exp(s t) solves the operator's equation with w f = λ y, if there is one with Re s > 0.
std::optional<std::complex<double>> growing_exponent(const Operator& op, std::complex<double> eigenvalue);

// A step that is long beside a mode damps it, even if it should grow, and no error estimate sees a mode that
// is still smaller than the tolerance. So this keeps steps short enough to follow each unstable mode of the
// Jacobian.
class GrowthLimit {
 public:
  static constexpr double kNone = std::numeric_limits<double>::infinity();

  GrowthLimit(System& system, const Elimination& plan);

  void reset(const Problem& problem, double relative_tolerance);
  // The rates have changed, so nothing is known.
  void begin_segment();
  // The longest step allowed where this one lies, which `stages` has just solved.
  double longest_step(const Step& step, const StageSolver& stages);

  // Takes note of an accepted step. True once the errors of some compartment have grown, by its feedback on
  // itself, far more than it has.
  bool has_magnified_errors(const Step& step, const StageSolver& stages);

 private:
  struct Real {
    double value = 0;

    Real operator*(const Real& other) const { return {value * other.value}; }
    void operator-=(const Real& other) { value -= other.value; }
    friend void invert(Real& pivot) { pivot.value = 1 / pivot.value; }
  };

  double length_from_norm(const StageSolver& stages) const;
  bool is_surely_safe(double length, const StageSolver& stages);
  bool has_same_jacobian(const StageSolver& stages) const;
  double limit_from_eigenvalues(const Step& step, const StageSolver& stages);

  System* system_;
  const Elimination* plan_;
  const Problem* problem_ = nullptr;
  double reach_ = 0;  // The largest |s| h that a step follows to the tolerance.

  // What the last look found, and for how many more steps it is trusted.
  double safe_length_ = 0;
  double limit_ = kNone;
  int trusted_for_ = 0;

  std::vector<bool> present_;     // By compartment. One that is exactly 0 takes no part in any mode.
  std::vector<double> analysed_;  // The Jacobian at which eigenvalues last showed no growth.
  std::vector<double> magnification_;
  std::vector<Lanes> jacobian_;
  SparseLu<Real> comparison_;
};

}  // namespace fmodc
