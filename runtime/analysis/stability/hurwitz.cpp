#include "runtime/analysis/stability/hurwitz.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/cancellation.hpp"

namespace fmodc {
namespace {

using Rationals = std::vector<Rational>;

// The determinants cancel heavily, so they are worked out with far more digits than the matrix has.
constexpr int kWorkingBits = 600;

// Each double is taken as the binary fraction that it is.
Rationals exact_coefficients(const Matrix& jacobian, std::size_t neutral) {
  RationalMatrix exact;
  for (const Vector& row : balanced(jacobian)) {
    stop_if_cancelled();
    exact.emplace_back();
    for (const double entry : row) {
      int exponent = 0;
      const double mantissa = std::ldexp(std::frexp(entry, &exponent), 53);
      exact.back().push_back(Rational::from_double(mantissa).scaled(exponent - 53));
    }
  }
  Rationals coefficients = characteristic_coefficients(exact);
  coefficients.resize(coefficients.size() - neutral);
  for (Rational& coefficient : coefficients) coefficient = coefficient.rounded(kWorkingBits);
  return coefficients;
}

// a1 ... an, then H2 ... H(n-1). Each determinant is the one before times the next pivot of Routh's table.
Rationals condition_values(const Rationals& a) {
  Rationals values(a.begin() + 1, a.end());
  const std::size_t degree = values.size();
  Rationals upper;
  Rationals lower;
  for (std::size_t i = 0; i < a.size() + 4; ++i)
    (i % 2 == 0 ? upper : lower).push_back(i < a.size() ? a[i] : 0);
  Rational minor = degree > 0 ? a[1] : 0;
  bool regular = true;
  for (std::size_t order = 2; order < degree; ++order) {
    stop_if_cancelled();
    regular = regular && lower[0].sign() != 0;
    if (regular) {
      Rationals next(lower.size());
      const Rational ratio = (upper[0] / lower[0]).rounded(kWorkingBits);
      for (std::size_t j = 0; j + 1 < next.size(); ++j)
        next[j] = (upper[j + 1] - ratio * lower[j + 1]).rounded(kWorkingBits);
      upper = std::exchange(lower, std::move(next));
    }
    minor = regular ? (minor * lower[0]).rounded(kWorkingBits)
                    : determinant(hurwitz_matrix(a, order, Rational()));
    values.push_back(minor);
  }
  return values;
}

}  // namespace

void add_hurwitz(LocalStability& result, const Linearization& local) {
  if (local.jacobian.size() > kLargestHurwitzMatrix || !local.obstacle.empty()) return;
  const Rationals coefficients = exact_coefficients(local.jacobian, local.neutral);
  const std::size_t degree = coefficients.size() - 1;
  Rationals values = condition_values(coefficients);
  // A value whose sign rounding could change counts as 0. That can only matter near the edge of stability.
  const auto near_axis = [](Complex z) { return std::abs(z.real()) <= 1e-6 * std::abs(z) + 1e-9; };
  if (degree <= 12 || std::ranges::any_of(result.eigenvalues, near_axis)) {
    for (const Matrix& copy : perturbed_copies(local)) {
      const Rationals other = condition_values(exact_coefficients(copy, local.neutral));
      for (std::size_t i = 0; i < values.size(); ++i) {
        if (other[i].sign() != values[i].sign()) values[i] = 0;
      }
    }
  }
  result.polynomial = {{1, NodeId::Invalid}};
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i < degree) result.polynomial.push_back({values[i].to_double(), {}});
    result.conditions.push_back(
        {NodeId::Invalid, {values[i].to_double(), {}}, values[i].sign() > 0, false, ""});
  }
  result.hurwitz_holds = std::ranges::all_of(result.conditions, &HurwitzCondition::holds);
}

void compare_with_hurwitz(LocalStability& result) {
  const auto has_sign = [](const HurwitzCondition& condition) {
    return condition.holds || condition.quantity.value < 0;
  };
  if (result.verdict == Stability::Undecided || result.conditions.empty() ||
      !std::ranges::all_of(result.conditions, has_sign))
    return;
  constexpr double kOnAxis = 1e-6;
  const Complex rightmost = result.eigenvalues.front();
  if (std::abs(rightmost.real()) <= kOnAxis * std::abs(rightmost) ||
      result.hurwitz_holds == (rightmost.real() < 0))
    return;
  result.verdict = Stability::Undecided;
  result.reason =
      "the eigenvalues and the Routh-Hurwitz conditions disagree, so rounding has spoilt one of them";
}

}  // namespace fmodc
