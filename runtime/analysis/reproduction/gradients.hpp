#pragma once

#include "runtime/analysis/equilibria/rest_points.hpp"

namespace fmodc {

// The gradient of any weighted sum of some expressions at one point, by reverse-mode differentiation. One
// pass gives the slopes by all parameters, at about the cost of evaluating the expressions.
class Gradients {
 public:
  // A slope is NaN where it passes through a kink or a weight that is NaN.
  struct Slopes {
    Vector by_compartment;
    Vector by_parameter;  // What is defined from a parameter follows it.
    Vector sizes;         // For each parameter, the sum of the sizes of the terms of its slope.
  };

  Gradients(VectorField& field, std::span<const NodeId> roots, const RestPoint& point);

  Slopes of_sum(const Vector& weights) const;

 private:
  struct Step {
    Node node;
    std::array<std::size_t, 3> operand{};  // Positions in steps_.
    std::array<double, 3> slope{};         // By each.
  };

  std::size_t compartments_;
  std::size_t parameters_;
  std::vector<Step> steps_;
  Indices roots_;
};

}  // namespace fmodc
