#pragma once

#include <vector>

#include "runtime/algebra/polynomial.hpp"

namespace fmodc {

// A rational function in lowest terms, with a monic denominator. Division by zero throws AlgebraLimit.
class Fraction {
 public:
  Fraction(const Polynomial& whole) : top_(whole), bottom_(whole.ring(), 1) {}
  Fraction(const Polynomial& top, const Polynomial& bottom);

  const Polynomial& top() const { return top_; }
  const Polynomial& bottom() const { return bottom_; }
  Fraction constant(const Rational& value) const { return Polynomial(top_.ring(), value); }
  bool is_zero() const { return top_.is_zero(); }
  bool is_constant() const { return top_.is_constant() && bottom_.is_constant(); }
  std::vector<Variable> variables() const;

  Fraction pow(int exponent) const;
  Fraction substitute(Variable v, const Fraction& value) const;

  Fraction operator+(const Fraction& other) const;
  Fraction operator-(const Fraction& other) const { return *this + -other; }
  Fraction operator-() const { return reduced(top_ * Rational(-1), bottom_); }
  Fraction operator*(const Fraction& other) const;
  Fraction operator/(const Fraction& other) const { return *this * reduced(other.bottom_, other.top_); }

 private:
  // For parts that are known to share no factor.
  static Fraction reduced(const Polynomial& top, const Polynomial& bottom);

  Polynomial top_;
  Polynomial bottom_;
};

using FractionMatrix = std::vector<std::vector<Fraction>>;

// Of det(λI - matrix), leading 1 first. The matrix is square and not empty.
std::vector<Fraction> characteristic_coefficients(const FractionMatrix& matrix);

// The X with matrix × X = right.
FractionMatrix solve_linear(FractionMatrix matrix, FractionMatrix right);

}  // namespace fmodc
