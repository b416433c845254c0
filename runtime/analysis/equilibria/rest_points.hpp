#pragma once

#include "runtime/algebra/real_roots.hpp"
#include "runtime/analysis/vector_field.hpp"

namespace fmodc {

// An equilibrium of a subsystem, as the analysis works with it. Vectors go by compartment; outside the
// subsystem the state holds the background that it was solved in.
struct RestPoint {
  Vector state;
  std::vector<RealRoot> digits;  // Empty for one found by numerical search.
  Indices free;

  std::vector<NodeId> formulas;  // Empty if there are none; Invalid for the root of `polynomial`.
  std::vector<NodeId> short_formulas;
  NodeId polynomial = NodeId::Invalid;
  bool drops_zero_parameters = false;

  // The state as exact numbers, if it is rational.
  std::optional<std::vector<NodeId>> exact_nodes(Graph& graph) const;
  // The formulae, if they use nothing but parameters.
  bool has_closed_form(const VectorField& field, const Indices& unknowns) const;
};

struct RestPoints {
  enum class Coverage { Complete, Uncertain, NotRational, TooLarge };

  std::vector<RestPoint> points;
  Coverage coverage = Coverage::Complete;
};

// Every non-negative equilibrium on which the laws have their totals, and one of each family: exactly if that
// can be done, else by search. A family is represented by `preferred` if that lies on it.
RestPoints find_rest_points(VectorField& field, const Subsystem& system, const Vector& background,
                            const RestPoint* preferred = nullptr);

// The subsystem's equations as exact polynomials.
struct PolynomialSystem {
  PolynomialSystem(VectorField& field, const Subsystem& system, const AlgebraOptions& options);

  Algebra algebra;
  std::vector<Variable> unknowns;  // The infected last, so that formulae are in terms of them.
  std::vector<Polynomial> equations;
  std::vector<Polynomial> denominators;
  bool rational = true;

  std::size_t compartment(Variable v) { return algebra.graph()[algebra.node(v)].index; }
};

// Solves again with the parameters as symbols, and gives each point the formulae that have its values.
void attach_formulas(VectorField& field, const Subsystem& system, std::span<RestPoint> points);

}  // namespace fmodc
