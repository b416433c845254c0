#include "runtime/algebra/rational.hpp"

#include <fmt/format.h>

#include <cmath>
#include <stdexcept>

#include "base/cancellation.hpp"
#include "runtime/algebra/flint.hpp"

namespace fmodc {
namespace {

class FlintMatrix {
 public:
  explicit FlintMatrix(const RationalMatrix& matrix) {
    FLINT(fmpq_mat_init)(&matrix_, std::ssize(matrix), std::ssize(matrix));
    for (std::size_t i = 0; i < matrix.size(); ++i) {
      for (std::size_t j = 0; j < matrix.size(); ++j) FLINT(fmpq_set)(matrix_.rows[i] + j, raw(matrix[i][j]));
    }
  }
  FlintMatrix(const FlintMatrix&) = delete;
  FlintMatrix& operator=(const FlintMatrix&) = delete;
  ~FlintMatrix() { FLINT(fmpq_mat_clear)(&matrix_); }

  const fmpq_mat_struct* get() const { return &matrix_; }

 private:
  fmpq_mat_struct matrix_{};
};

Rational combine(void (*operation)(fmpq*, const fmpq*, const fmpq*), const Rational& a, const Rational& b) {
  Rational result;
  operation(raw(result), raw(a), raw(b));
  return result;
}

}  // namespace

Rational::Rational(const Rational& other) { FLINT(fmpq_set)(raw(*this), raw(other)); }

Rational::~Rational() {
  if (COEFF_IS_MPZ(numerator_) || COEFF_IS_MPZ(denominator_)) FLINT(fmpq_clear)(raw(*this));
}

void Rational::swap(Rational& other) noexcept {
  std::swap(numerator_, other.numerator_);
  std::swap(denominator_, other.denominator_);
}

Rational Rational::from_decimal(const std::string& digits, int exponent) {
  Rational whole;
  FLINT(fmpz_set_str)(&whole.numerator_, digits.c_str(), 10);
  return whole * Rational(10).pow(exponent);
}

Rational Rational::from_double(double value) {
  if (!std::isfinite(value)) throw std::logic_error("a number that is not finite reached the exact algebra");
  std::string digits = fmt::format("{}", value);
  const std::size_t mark = std::min(digits.find('e'), digits.size());
  int exponent = mark < digits.size() ? std::stoi(digits.substr(mark + 1)) : 0;
  digits.erase(mark);
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    exponent -= static_cast<int>(digits.erase(point, 1).size() - point);
  }
  return from_decimal(digits, exponent);
}

int Rational::sign() const { return FLINT(fmpz_sgn)(&numerator_); }

// FLINT truncates; adding back what that lost rounds to the nearest.
double Rational::to_double() const {
  const int exponent = binary_exponent();
  const Rational mantissa = scaled(50 - exponent);
  const Rational whole = mantissa.floor();
  return std::ldexp(FLINT(fmpq_get_d)(raw(whole)) + FLINT(fmpq_get_d)(raw(mantissa - whole)), exponent - 50);
}

std::string Rational::to_string() const {
  char* digits = FLINT(fmpq_get_str)(nullptr, 10, raw(*this));
  std::string text = digits;
  FLINT(flint_free)(digits);
  return text;
}

Rational Rational::numerator() const { return *this * denominator(); }

Rational Rational::denominator() const {
  Rational result;
  FLINT(fmpz_set)(&result.numerator_, &denominator_);
  return result;
}

Rational Rational::floor() const {
  Rational result;
  FLINT(fmpz_fdiv_q)(&result.numerator_, &numerator_, &denominator_);
  return result;
}

Rational Rational::pow(int exponent) const {
  Rational result;
  FLINT(fmpq_pow_si)(raw(result), raw(*this), exponent);
  return result;
}

Rational Rational::scaled(int exponent) const {
  Rational result;
  (exponent >= 0 ? FLINT(fmpq_mul_2exp) : FLINT(fmpq_div_2exp))(raw(result), raw(*this),
                                                                static_cast<ulong>(std::abs(exponent)));
  return result;
}

int Rational::binary_exponent() const {
  return static_cast<int>(FLINT(fmpz_bits)(&numerator_)) - static_cast<int>(FLINT(fmpz_bits)(&denominator_));
}

int Rational::bits() const {
  return static_cast<int>(FLINT(fmpz_bits)(&numerator_) + FLINT(fmpz_bits)(&denominator_));
}

Rational Rational::rounded(int digits) const {
  const int shift = digits - binary_exponent();
  return bits() <= digits ? *this : scaled(shift).floor().scaled(-shift);
}

Rational operator+(const Rational& a, const Rational& b) { return combine(FLINT(fmpq_add), a, b); }
Rational operator-(const Rational& a, const Rational& b) { return combine(FLINT(fmpq_sub), a, b); }
Rational operator*(const Rational& a, const Rational& b) { return combine(FLINT(fmpq_mul), a, b); }

Rational operator/(const Rational& a, const Rational& b) {
  if (b.sign() == 0) throw std::logic_error("an exact division by zero");
  return combine(FLINT(fmpq_div), a, b);
}

std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
  return FLINT(fmpq_cmp)(raw(a), raw(b)) <=> 0;
}

Rational determinant(const RationalMatrix& matrix) {
  Rational result;
  FLINT(fmpq_mat_det)(raw(result), FlintMatrix(matrix).get());
  return result;
}

}  // namespace fmodc
