#pragma once

#include <map>
#include <span>
#include <vector>

#include "runtime/algebra/fraction.hpp"

namespace fmodc {

// Part of a system's solutions, in a form that can be solved one unknown at a time, from the last link back.
struct Branch {
  // An equation for one unknown in terms of those of later links and the free ones. Its leading coefficient
  // is not zero on the branch.
  struct Link {
    Variable unknown;
    Polynomial equation;
  };

  std::vector<Link> links;
  std::vector<Polynomial> nonzero;
  std::vector<Variable> free;

  // The unknowns of linear links, in terms of the others.
  std::map<Variable, Fraction> explicit_values() const;
};

// Splits the solutions of `equations` with all unknowns >= 0 and all of `nonzero` not zero into disjoint
// branches, by factoring and pseudo-division (Wang's elimination method). Other variables are taken to be
// generic and positive. Unknowns that come earlier in the list are eliminated first, other things being
// equal.
std::vector<Branch> triangularize(std::vector<Polynomial> equations, const std::vector<Polynomial>& nonzero,
                                  std::span<const Variable> unknowns);

}  // namespace fmodc
