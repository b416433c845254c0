#pragma once

#include <vector>

#include "runtime/algebra/polynomial.hpp"

namespace fmodc {

inline constexpr int kRootBits = 320;

struct RealRoot {
  Rational value;
  bool exact = false;  // Otherwise right to kRootBits binary digits.
};

// Every distinct root >= 0 of a polynomial in v alone that is not zero, in ascending order.
std::vector<RealRoot> nonnegative_roots(const Polynomial& p, Variable v);

}  // namespace fmodc
