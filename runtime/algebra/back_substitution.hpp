#pragma once

#include <map>
#include <vector>

#include "runtime/algebra/real_roots.hpp"
#include "runtime/algebra/triangular.hpp"

namespace fmodc {

using AlgebraicPoint = std::map<Variable, RealRoot>;

struct AlgebraicPoints {
  std::vector<AlgebraicPoint> points;
  // False if some quantity was too near zero to tell from it, and could not be shown to be zero.
  bool certain = true;
};

// The non-negative points of a branch that has no variables but its unknowns, given its free ones.
AlgebraicPoints nonnegative_points(const Branch& branch, const AlgebraicPoint& free_values);

// Whether the point satisfies the branch's equations, so lies on it or on its edge.
bool lies_on(const Branch& branch, const AlgebraicPoint& point);

}  // namespace fmodc
