#include "runtime/algebra/fraction.hpp"

#include <algorithm>

namespace fmodc {

Fraction::Fraction(const Polynomial& top, const Polynomial& bottom) : Fraction(top) {
  const Polynomial common = top.gcd(bottom);
  *this = reduced(top / common, bottom / common);
}

Fraction Fraction::reduced(const Polynomial& top, const Polynomial& bottom) {
  if (bottom.is_zero()) throw AlgebraLimit();
  const Rational lead = bottom.leading_coefficient();
  Fraction result(lead == 1 ? top : top * (1 / lead));
  if (!top.is_zero()) result.bottom_ = lead == 1 ? bottom : bottom.monic();
  return result;
}

std::vector<Variable> Fraction::variables() const {
  std::vector<Variable> used;
  std::ranges::set_union(top_.variables(), bottom_.variables(), std::back_inserter(used));
  return used;
}

Fraction Fraction::pow(int exponent) const {
  return exponent >= 0 ? reduced(top_.pow(exponent), bottom_.pow(exponent))
                       : reduced(bottom_, top_).pow(-exponent);
}

Fraction Fraction::substitute(Variable v, const Fraction& value) const {
  const int degree = std::max(top_.degree(v), bottom_.degree(v));
  if (degree <= 0) return *this;
  // Horner's rule, with top and bottom both multiplied by the value's denominator to that degree.
  const auto cleared = [&](const Polynomial& p) {
    Polynomial sum = p.coefficient(v, degree);
    Polynomial scale(p.ring(), 1);
    for (int power = degree - 1; power >= 0; --power) {
      scale = scale * value.bottom_;
      sum = sum * value.top_ + p.coefficient(v, power) * scale;
    }
    return sum;
  };
  return {cleared(top_), cleared(bottom_)};
}

Fraction Fraction::operator+(const Fraction& other) const {
  if (is_zero() || other.is_zero()) return is_zero() ? other : *this;
  if (bottom_ == other.bottom_)
    return bottom_.is_constant() ? Fraction(top_ + other.top_) : Fraction(top_ + other.top_, bottom_);
  // Only the denominators' common factor can cancel.
  const Polynomial common = bottom_.gcd(other.bottom_);
  const Polynomial mine = bottom_ / common;
  const Polynomial sum = top_ * (other.bottom_ / common) + other.top_ * mine;
  const Polynomial cancelled = sum.gcd(common);
  return reduced(sum / cancelled, mine * (other.bottom_ / cancelled));
}

Fraction Fraction::operator*(const Fraction& other) const {
  if (is_zero() || other.is_zero()) return is_zero() ? *this : other;
  if (bottom_.is_constant() && other.bottom_.is_constant()) return top_ * other.top_;
  const Polynomial first = top_.gcd(other.bottom_);
  const Polynomial second = other.top_.gcd(bottom_);
  return reduced((top_ / first) * (other.top_ / second), (bottom_ / second) * (other.bottom_ / first));
}

// Berkowitz's algorithm, which adds one row and column at a time and never divides.
std::vector<Fraction> characteristic_coefficients(const FractionMatrix& matrix) {
  const Fraction zero = matrix[0][0].constant(0);
  std::vector<Fraction> coefficients = {zero.constant(1)};
  for (std::size_t n = 0; n < matrix.size(); ++n) {
    const auto dot = [&](std::size_t row, const std::vector<Fraction>& x) {
      Fraction sum = zero;
      for (std::size_t j = 0; j < n; ++j) sum = sum + matrix[row][j] * x[j];
      return sum;
    };
    std::vector<Fraction> column;
    for (std::size_t i = 0; i < n; ++i) column.push_back(matrix[i][n]);
    const bool coupled = !std::all_of(matrix[n].begin(), matrix[n].begin() + std::ssize(column),
                                      [](const Fraction& x) { return x.is_zero(); });
    std::vector<Fraction> series = {coefficients[0], -matrix[n][n]};
    for (std::size_t power = 0; coupled && power < n; ++power) {
      series.push_back(-dot(n, column));
      std::vector<Fraction> next;
      for (std::size_t i = 0; i < n && power + 1 < n; ++i) next.push_back(dot(i, column));
      column = std::move(next);
    }
    std::vector<Fraction> product(n + 2, zero);
    for (std::size_t i = 0; i < series.size(); ++i) {
      for (std::size_t j = 0; j <= n && i + j < product.size(); ++j)
        product[i + j] = product[i + j] + series[i] * coefficients[j];
    }
    coefficients = std::move(product);
  }
  return coefficients;
}

FractionMatrix solve_linear(FractionMatrix matrix, FractionMatrix right) {
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    std::size_t pivot = k;
    while (pivot + 1 < matrix.size() && matrix[pivot][k].is_zero()) ++pivot;
    std::swap(matrix[k], matrix[pivot]);
    std::swap(right[k], right[pivot]);
    const Fraction lead = matrix[k][k];
    for (FractionMatrix* part : {&matrix, &right}) {
      for (Fraction& entry : (*part)[k]) entry = entry / lead;
    }
    for (std::size_t i = 0; i < matrix.size(); ++i) {
      const Fraction multiple = matrix[i][k];
      if (i == k || multiple.is_zero()) continue;
      for (FractionMatrix* part : {&matrix, &right}) {
        for (std::size_t j = 0; j < (*part)[i].size(); ++j)
          (*part)[i][j] = (*part)[i][j] - multiple * (*part)[k][j];
      }
    }
  }
  return right;
}

}  // namespace fmodc
