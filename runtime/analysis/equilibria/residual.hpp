#pragma once

#include "runtime/analysis/evaluator.hpp"

namespace fmodc {

// Whether a state that Newton's method stopped at is an equilibrium. A small step does not show that: where
// one steep term fills the Jacobian, as (1 - x) exp(y) does at x = 1, the step is small whatever the other
// terms are. So each rate is held against the size of its own terms.
class ResidualCheck {
 public:
  ResidualCheck(VectorField& field, const Subsystem& system);

  void bind(const Values& constants) { evaluator_->bind(constants); }
  bool holds_at(const Vector& state);

 private:
  bool has_underflowed(const Vector& values) const;
  bool is_on_asymptote(const Vector& state, const Vector& values);

  Indices unknowns_;
  std::size_t equations_ = 0;  // The rates, and then the laws.
  std::vector<Partial> slopes_;
  Indices smooth_;  // The rates that have no kink and follow from no law, and so no true plateau at 0.
  struct Saturating {
    std::size_t equation;
    Op op;
  };
  std::vector<Saturating> saturating_;  // Each exp, tanh and erf of the state.
  std::optional<Evaluator> evaluator_;  // Of the equations, their sizes, their slopes, and those functions.
};

}  // namespace fmodc
