#pragma once

#include <complex>
#include <optional>
#include <span>
#include <vector>

// Dense linear algebra. Eigen stays behind these functions, since it is slow to compile.
namespace fmodc {

using Vector = std::vector<double>;
using Matrix = std::vector<Vector>;  // By rows.
using Complex = std::complex<double>;

Matrix submatrix(const Matrix& a, std::span<const std::size_t> indices);
bool is_finite(const Matrix& a);

// The strongly connected components of the entries that are not 0.
std::vector<std::vector<std::size_t>> coupled_groups(const Matrix& a);

struct Spectrum {
  std::vector<Complex> values;  // By descending real part. Empty if they could not be found.
  double norm = 0;              // Of the balanced matrix, which sets their rounding error.
};
Spectrum spectrum(const Matrix& a);

std::optional<Matrix> inverse(const Matrix& a);
Matrix multiply(const Matrix& a, const Matrix& b);
Vector multiply(const Matrix& a, const Vector& x);
Matrix transposed(const Matrix& a);
double largest_magnitude(const Vector& values);

struct LeastSquares {
  Vector solution;
  std::vector<std::size_t> free;  // Columns that depend on the others; they are 0 in the solution.
};
LeastSquares least_squares(const Matrix& a, const Vector& b);

// A singular value of a matrix with no more rows than columns, and its unit combination of the rows.
struct SingularDirection {
  double value = 0;
  Vector vector;
};
std::vector<SingularDirection> singular_directions(const Matrix& a);

// The X with a × X = b, and the argument of det a.
struct ComplexSolve {
  std::vector<std::vector<Complex>> solution;
  double determinant_angle = 0;
};
ComplexSolve solve_complex(const std::vector<std::vector<Complex>>& a,
                           const std::vector<std::vector<Complex>>& b);

// Scales rows and columns by powers of 2 to even out their sizes, which keeps the eigenvalues.
Matrix balanced(Matrix a);

}  // namespace fmodc
