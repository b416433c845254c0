#pragma once

#include "runtime/analysis/vector_field.hpp"

namespace fmodc {

// A set of non-negative states, at the current parameter values and any time of the run.
struct Region {
  struct Cap {
    Weights weights;       // None is negative.
    Rational limit;        // Positive.
    bool surface = false;  // The sum equals the limit, and is not just at most that.
  };

  std::vector<Cap> caps;
  std::vector<std::optional<Rational>> upper;  // By compartment; may be empty.

  void add_laws(VectorField& field, std::span<const ConservationLaw> laws);
  double highest(std::size_t compartment) const;
};

// An exact proof that the expression is >= 0 throughout the region.
bool prove_nonnegative(VectorField& field, NodeId node, const Region& region);

struct Witness {
  Vector state;
  double time = 0;
  double value = 0;
};

// Samples the region, and around `centre` if there is one, for a point where the expression is negative. A
// point is returned only if interval arithmetic confirms it.
std::optional<Witness> find_negative(VectorField& field, NodeId node, const Region& region,
                                     const Vector* centre = nullptr);

// Rigorous bounds at one state, which is taken to be right to `slack`.
Interval enclose_at(const VectorField& field, NodeId node, std::span<const Pin> pins, const Witness& point,
                    double slack = 1e-14);

// "S = 1, I = 0.5" for the compartments that matter to the expression, and the time if that does.
std::string witness_text(const VectorField& field, NodeId node, const Witness& witness);

}  // namespace fmodc
