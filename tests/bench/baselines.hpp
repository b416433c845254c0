#pragma once

#include <memory>
#include <span>

#include "runtime/simulate/observers.hpp"

// Other solvers for the SEIRS model of tests/reference, with its right-hand side compiled in.
namespace fmodc::bench {

// At order 1: Adams, with the dense linear solver. It is set up once and restarted for each solve.
class Cvode {
 public:
  Cvode(double relative_tolerance, double absolute_tolerance);
  ~Cvode();

  // `times` starts at 0.
  Samples solve(double psi, std::span<const double> times);

 private:
  struct Handles;
  std::unique_ptr<Handles> handles_;
};

// Diethelm's predictor-corrector for a Caputo order, with tabulated weights and plain O(N²) sums.
Samples plain_predictor_corrector(double order, double step, std::span<const double> times);

}  // namespace fmodc::bench
