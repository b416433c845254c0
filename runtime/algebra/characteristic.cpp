// FLINT has this for rational matrices, but a call can take many seconds and cannot be interrupted. So its
// routine for one prime is called here, and the residues are joined by the Chinese remainder theorem.
#include <flint/nmod_poly.h>

#include <algorithm>

#include "base/cancellation.hpp"
#include "runtime/algebra/flint.hpp"

namespace fmodc {
namespace {

// The matrix is whole. The constant comes first.
std::vector<ulong> characteristic_residues(const RationalMatrix& matrix, ulong prime) {
  const slong size = std::ssize(matrix);
  std::vector<ulong> residues(matrix.size() + 1);
  nmod_mat_struct reduced{};
  nmod_poly_struct polynomial{};
  FLINT(nmod_mat_init)(&reduced, size, size, prime);
  FLINT(nmod_poly_init)(&polynomial, prime);
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j)
      reduced.rows[i][j] = FLINT(fmpz_fdiv_ui)(&raw(matrix[i][j])->num, prime);
  }
  FLINT(nmod_mat_charpoly)(&polynomial, &reduced);
  std::copy_n(polynomial.coeffs, residues.size(), residues.begin());
  FLINT(nmod_poly_clear)(&polynomial);
  FLINT(nmod_mat_clear)(&reduced);
  return residues;
}

}  // namespace

std::vector<Rational> characteristic_coefficients(const RationalMatrix& matrix) {
  Rational scale = 1;
  for (const std::vector<Rational>& row : matrix) {
    for (const Rational& entry : row) scale = scale * (entry * scale).denominator();
  }
  // A minor is at most the product of its rows' absolute sums, so no coefficient passes Π (1 + sum).
  RationalMatrix whole = matrix;
  Rational bound = 1;
  for (std::vector<Rational>& row : whole) {
    Rational sum = 1;
    for (Rational& entry : row) sum = sum + (entry = entry * scale).abs();
    bound = bound * sum;
  }
  std::vector<Rational> coefficients(matrix.size() + 1);
  Rational modulus = 1;
  for (ulong prime = ulong{1} << (FLINT_BITS - 2); modulus <= 2 * bound;) {
    stop_if_cancelled();
    prime = FLINT(n_nextprime)(prime, 1);
    const std::vector<ulong> residues = characteristic_residues(whole, prime);
    for (std::size_t k = 0; k < coefficients.size(); ++k) {
      fmpz* known = &raw(coefficients[k])->num;
      FLINT(fmpz_CRT_ui)(known, known, &raw(modulus)->num, residues[matrix.size() - k], prime, 1);
    }
    FLINT(fmpz_mul_ui)(&raw(modulus)->num, &raw(modulus)->num, prime);
  }
  for (std::size_t k = 0; k < coefficients.size(); ++k)
    coefficients[k] = coefficients[k] / scale.pow(static_cast<int>(k));
  return coefficients;
}

}  // namespace fmodc
