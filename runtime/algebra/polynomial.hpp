#pragma once

#include <exception>
#include <memory>
#include <vector>

#include "runtime/algebra/rational.hpp"

namespace fmodc {

// Thrown when exact work passes its size limit or meets an undefined value. Callers fall back on numbers.
class AlgebraLimit : public std::exception {
 public:
  const char* what() const noexcept override { return "the exact algebra passed its size limit"; }
};

using Variable = std::size_t;

// The variables that some polynomials share, and the work that may still be spent on them. Work is counted in
// operations on terms, not in seconds, so that every machine gives the same answer.
class Ring {
 public:
  Ring(std::size_t variables, double budget);
  Ring(const Ring&) = delete;
  Ring& operator=(const Ring&) = delete;
  ~Ring();

  std::size_t variables() const { return variables_; }
  double budget() const { return budget_; }
  void set_budget(double budget) { budget_ = budget; }
  void spend(double work);

 private:
  friend class Polynomial;
  struct Context;
  std::unique_ptr<Context> context_;
  std::size_t variables_;
  double budget_;
};

struct Monomial {
  Rational coefficient;
  std::vector<std::pair<Variable, int>> powers;
};

struct Factorization;

// An immutable polynomial with rational coefficients, cheap to copy. Its ring must outlive it.
class Polynomial {
 public:
  Polynomial(Ring& ring, const Rational& value);
  static Polynomial variable(Ring& ring, Variable v);
  static Polynomial from(Ring& ring, const Monomial& term);

  Ring& ring() const;
  std::size_t length() const;
  bool is_zero() const { return length() == 0; }
  bool is_constant() const { return degree() <= 0; }
  // Of the first term; terms of higher total degree come first. 0 for the zero polynomial.
  Rational leading_coefficient() const;
  Polynomial leading_monomial() const;
  // -1 for the zero polynomial.
  int degree() const;
  int degree(Variable v) const;
  std::vector<Variable> variables() const;
  std::vector<Monomial> terms() const;

  Polynomial coefficient(Variable v, int power) const;
  Polynomial derivative(Variable v) const;
  Polynomial at(Variable v, const Rational& value) const;
  Polynomial pow(int exponent) const;
  Polynomial monic() const;
  // With whole coefficients that have no common factor, the first of them positive.
  Polynomial primitive() const;
  // Into irreducible, primitive factors.
  Factorization factor() const;
  // What is left of c^n times this after division by `divisor`, c being the divisor's leading coefficient in
  // v.
  Polynomial pseudo_remainder(const Polynomial& divisor, Variable v) const;

  Polynomial operator+(const Polynomial& other) const;
  Polynomial operator-(const Polynomial& other) const;
  Polynomial operator*(const Polynomial& other) const;
  Polynomial operator*(const Rational& scale) const;
  // The division must be exact.
  Polynomial operator/(const Polynomial& divisor) const;
  Polynomial gcd(const Polynomial& other) const;
  bool operator==(const Polynomial& other) const;

 private:
  struct Data;
  explicit Polynomial(std::shared_ptr<const Data> data) : data_(std::move(data)) {}
  template <typename Fill>
  Polynomial build(double work, Fill fill) const;
  // The length, weighted by the size of the coefficients.
  double weight() const;

  std::shared_ptr<const Data> data_;
};

struct Factorization {
  Rational constant;
  std::vector<std::pair<Polynomial, int>> factors;
};

}  // namespace fmodc
