#pragma once

#include "runtime/analysis/equilibria/search.hpp"
#include "runtime/analysis/reproduction/disease_free.hpp"

namespace fmodc {

// R0 as the spectral radius of F V^-1 (van den Driessche and Watmough 2002).
class NextGeneration {
 public:
  // Checks the method's premises. Throws UndefinedReproduction.
  NextGeneration(VectorField& field, const DiseaseFree& free);

  double value() const { return value_; }
  // Everything but the formulae.
  ReproductionNumber numbers();
  // Adds the formulae, and returns that of R0 or Invalid. The disease-free state should have its own by now.
  NodeId add_formulas(ReproductionNumber& report);

 private:
  struct Matrices {
    Matrix f, v;
  };

  Matrices matrices_at(const Vector& state);
  void check_premises(const Matrices& m);
  std::optional<double> elasticity(NodeId parameter, RestFinder& finder);

  VectorField& field_;
  const DiseaseFree& free_;
  std::vector<NodeId> entries_;  // Of F and then V, row by row.
  Evaluator evaluator_;
  double value_ = 0;
};

struct RadiusFormula {
  NodeId formula = NodeId::Invalid;
  NodeId polynomial = NodeId::Invalid;
};

// From the entries of F and V, the formula that has this value, or else its polynomial.
RadiusFormula radius_formula(VectorField& field, std::span<const NodeId> entries, std::size_t size,
                             double value, bool drop_zero_parameters);

}  // namespace fmodc
