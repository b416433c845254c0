#pragma once

#include <compare>
#include <string>
#include <vector>

namespace fmodc {

// An exact fraction of any size.
class Rational {
 public:
  Rational() = default;
  Rational(int value) : numerator_(value) {}
  Rational(const Rational& other);
  Rational(Rational&& other) noexcept { swap(other); }
  Rational& operator=(Rational other) noexcept {
    swap(other);
    return *this;
  }
  ~Rational();

  static Rational from_decimal(const std::string& digits, int exponent);
  // The shortest decimal that reads back as the finite `value`, so 0.1 is 1/10.
  static Rational from_double(double value);

  int sign() const;
  bool is_integer() const { return denominator_ == 1; }
  double to_double() const;
  std::string to_string() const;
  Rational numerator() const;
  Rational denominator() const;
  Rational floor() const;
  Rational abs() const { return sign() < 0 ? -*this : *this; }
  Rational pow(int exponent) const;
  // Times 2^exponent.
  Rational scaled(int exponent) const;
  // About log2 of the size.
  int binary_exponent() const;
  int bits() const;
  // Cut to about this many binary digits.
  Rational rounded(int digits) const;

  friend Rational operator+(const Rational& a, const Rational& b);
  friend Rational operator-(const Rational& a, const Rational& b);
  friend Rational operator*(const Rational& a, const Rational& b);
  friend Rational operator/(const Rational& a, const Rational& b);
  Rational operator-() const { return Rational() - *this; }
  friend std::strong_ordering operator<=>(const Rational& a, const Rational& b);
  friend bool operator==(const Rational& a, const Rational& b) { return std::is_eq(a <=> b); }

 private:
  void swap(Rational& other) noexcept;

  // The layout of FLINT's fmpq: each is a small integer, or else a tagged pointer.
  long numerator_ = 0;
  long denominator_ = 1;
};

using RationalMatrix = std::vector<std::vector<Rational>>;

Rational determinant(const RationalMatrix& matrix);
// Of det(λI - matrix), leading 1 first.
std::vector<Rational> characteristic_coefficients(const RationalMatrix& matrix);

}  // namespace fmodc
