#pragma once

#include "runtime/analysis/equilibria/residual.hpp"
#include "runtime/analysis/equilibria/rest_points.hpp"

namespace fmodc {

// Newton's method for a subsystem's equilibria, in the logarithms of the compartments that are not empty.
// That keeps them positive, and makes it indifferent to their scales.
class RestFinder {
 public:
  RestFinder(VectorField& field, const Subsystem& system);

  // Dividing each rate by its compartment removes the pull of the equilibria on the boundary.
  std::optional<RestPoint> converge(Vector state, bool per_head = false);

 private:
  struct Linearization {
    Indices support;
    Matrix slopes;
    Vector residual;  // Each row is scaled by the size of its terms.
  };

  std::optional<Linearization> linearize(const Vector& state, bool per_head);

  const Subsystem& system_;
  std::vector<Partial> partials_;
  Matrix laws_;
  Evaluator evaluator_;
  ResidualCheck check_;
};

// From many seeded starting points. It may miss some.
std::vector<RestPoint> search_rest_points(VectorField& field, const Subsystem& system,
                                          const Vector& background, const RestPoint* known);

// Where the ordinary equations go from `start`, as far as a bounded effort shows.
Vector settle(const VectorField& field, const Vector& start);

}  // namespace fmodc
