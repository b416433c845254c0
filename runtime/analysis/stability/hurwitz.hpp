#pragma once

#include "runtime/analysis/stability/stability.hpp"

namespace fmodc {

// Exact coefficients take time that grows with the fourth power of the size.
inline constexpr std::size_t kLargestHurwitzMatrix = 200;

// The characteristic polynomial, and the Routh-Hurwitz conditions: its coefficients a1 ... an, then the
// Hurwitz determinants H2 ... H(n-1). All are positive exactly when every eigenvalue has a negative real
// part. They are worked out from the matrix, not from its eigenvalues.
void add_hurwitz(LocalStability& result, const Linearization& local);

// Withdraws the verdict if the conditions and the eigenvalues clearly disagree.
void compare_with_hurwitz(LocalStability& result);

// Their formulae, where those are short enough to read. `reproduction_number` may be Invalid.
void add_hurwitz_formulas(LocalStability& result, VectorField& field, const RestPoint& point,
                          const Linearization& local, NodeId reproduction_number);

// Writes each condition in the symbols a1, a2, ... and H4, H5, ...
void name_hurwitz_conditions(LocalStability& result, VectorField& field);

// The leading order × order part of the Hurwitz matrix of coefficients a0, a1, ...
template <typename T>
std::vector<std::vector<T>> hurwitz_matrix(const std::vector<T>& a, std::size_t order, const T& zero) {
  std::vector<std::vector<T>> matrix(order, std::vector<T>(order, zero));
  for (std::size_t i = 0; i < order; ++i) {
    for (std::size_t j = 0; j < order; ++j) {
      if (2 * j + 1 >= i && 2 * j + 1 - i < a.size()) matrix[i][j] = a[2 * j + 1 - i];
    }
  }
  return matrix;
}

}  // namespace fmodc
