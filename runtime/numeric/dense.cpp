#include "runtime/numeric/dense.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>
#include <Eigen/SVD>
#include <algorithm>
#include <numbers>
#include <numeric>

namespace fmodc {
namespace {

template <typename T>
using Dense = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic>;

template <typename T>
Dense<T> to_eigen(const std::vector<std::vector<T>>& a) {
  Dense<T> m(std::ssize(a), a.empty() ? 0 : std::ssize(a[0]));
  Eigen::Index i = 0;
  for (const std::vector<T>& row : a) std::ranges::copy(row, m.row(i++).begin());
  return m;
}

template <typename T>
std::vector<std::vector<T>> from_eigen(const Dense<T>& m) {
  std::vector<std::vector<T>> a;
  for (Eigen::Index i = 0; i < m.rows(); ++i) a.emplace_back(m.row(i).begin(), m.row(i).end());
  return a;
}

// The sums of a compartment's row and column, off the diagonal.
std::pair<double, double> coupling(const Matrix& a, std::size_t i) {
  std::pair<double, double> sums;
  for (std::size_t j = 0; j < a.size(); ++j) {
    if (j == i) continue;
    sums.first += std::abs(a[i][j]);
    sums.second += std::abs(a[j][i]);
  }
  return sums;
}

}  // namespace

Matrix submatrix(const Matrix& a, std::span<const std::size_t> indices) {
  Matrix part;
  for (const std::size_t i : indices) {
    part.emplace_back();
    for (const std::size_t j : indices) part.back().push_back(a[i][j]);
  }
  return part;
}

bool is_finite(const Matrix& a) {
  return std::ranges::all_of(a, [](const Vector& row) {
    return std::ranges::all_of(row, [](double x) { return std::isfinite(x); });
  });
}

// By Warshall's closure.
std::vector<std::vector<std::size_t>> coupled_groups(const Matrix& a) {
  const std::size_t n = a.size();
  std::vector<char> reaches(n * n);
  for (std::size_t e = 0; e < n * n; ++e) reaches[e] = e / n == e % n || a[e / n][e % n] != 0 ? 1 : 0;
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; reaches[i * n + k] != 0 && j < n; ++j)
        reaches[i * n + j] = std::max(reaches[i * n + j], reaches[k * n + j]);
    }
  }
  std::vector<std::vector<std::size_t>> groups;
  for (std::size_t i = 0; i < n; ++i) {
    const auto own = std::ranges::find_if(groups, [&](const auto& group) {
      return reaches[i * n + group[0]] != 0 && reaches[group[0] * n + i] != 0;
    });
    (own != groups.end() ? *own : groups.emplace_back()).push_back(i);
  }
  return groups;
}

// Parlett and Reinsch (1969). A row or column that is empty off the diagonal lets the other be dropped.
Matrix balanced(Matrix a) {
  bool changed = true;
  for (int sweep = 0; changed && sweep < 100; ++sweep) {
    changed = false;
    for (std::size_t i = 0; i < a.size(); ++i) {
      const auto [row, column] = coupling(a, i);
      const bool isolated = row == 0 || column == 0;
      const int exponent = isolated ? 0 : (std::ilogb(row) - std::ilogb(column)) / 2;
      if (row + column == 0 || (!isolated && exponent == 0)) continue;
      changed = true;
      for (std::size_t j = 0; j < a.size(); ++j) {
        if (j == i) continue;
        a[i][j] = isolated ? 0 : std::ldexp(a[i][j], -exponent);
        a[j][i] = isolated ? 0 : std::ldexp(a[j][i], exponent);
      }
    }
  }
  return a;
}

// Each group of compartments that all act on one another is solved alone, so that equal eigenvalues of
// different groups do not blur each other.
Spectrum spectrum(const Matrix& a) {
  if (a.empty() || !is_finite(a)) return {};
  Spectrum result;
  for (const std::vector<std::size_t>& group : coupled_groups(a)) {
    const Dense<double> m = to_eigen(balanced(submatrix(a, group)));
    Eigen::EigenSolver<Dense<double>> solver;
    solver.setMaxIterations(1000 * m.rows()).compute(m, false);
    if (solver.info() != Eigen::Success) return {};
    result.values.insert(result.values.end(), solver.eigenvalues().begin(), solver.eigenvalues().end());
    result.norm = std::hypot(result.norm, m.reshaped().stableNorm());
  }
  std::ranges::sort(result.values, std::greater<>(), [](Complex z) { return std::pair(z.real(), z.imag()); });
  return result;
}

std::optional<Matrix> inverse(const Matrix& a) {
  const Spectrum eigenvalues = spectrum(a);
  const auto clear_of_zero = [&](Complex z) { return std::abs(z) > 1e-14 * eigenvalues.norm; };
  if (eigenvalues.values.empty() || !std::ranges::all_of(eigenvalues.values, clear_of_zero))
    return std::nullopt;
  return from_eigen<double>(to_eigen(a).partialPivLu().inverse());
}

Matrix multiply(const Matrix& a, const Matrix& b) { return from_eigen<double>(to_eigen(a) * to_eigen(b)); }

Vector multiply(const Matrix& a, const Vector& x) {
  Vector product;
  for (const Vector& row : a) product.push_back(std::inner_product(row.begin(), row.end(), x.begin(), 0.0));
  return product;
}

Matrix transposed(const Matrix& a) { return from_eigen<double>(to_eigen(a).transpose()); }

double largest_magnitude(const Vector& values) {
  double size = 0;
  for (const double x : values) size = std::max(size, std::abs(x));
  return size;
}

std::vector<SingularDirection> singular_directions(const Matrix& a) {
  if (a.empty()) return {};
  // The triangle of a QR factorisation has the same singular values, and is square.
  const Eigen::ColPivHouseholderQR<Dense<double>> qr(to_eigen(a).transpose().eval());
  const Dense<double> triangle = qr.matrixR().topRows(std::ssize(a)).triangularView<Eigen::Upper>();
  const Eigen::JacobiSVD<Dense<double>, Eigen::NoQRPreconditioner> svd(triangle, Eigen::ComputeFullV);
  const Dense<double> vectors = qr.colsPermutation() * svd.matrixV();
  std::vector<SingularDirection> directions;
  for (Eigen::Index k = 0; k < vectors.cols(); ++k)
    directions.push_back({svd.singularValues()[k], {vectors.col(k).begin(), vectors.col(k).end()}});
  return directions;
}

LeastSquares least_squares(const Matrix& a, const Vector& b) {
  Eigen::ColPivHouseholderQR<Dense<double>> qr(to_eigen(a));
  const Eigen::Index rank = qr.setThreshold(1e-12).rank();
  Eigen::VectorXd rotated =
      qr.householderQ().transpose() * Eigen::Map<const Eigen::VectorXd>(b.data(), std::ssize(b));
  qr.matrixR().topLeftCorner(rank, rank).triangularView<Eigen::Upper>().solveInPlace(rotated.head(rank));
  LeastSquares result{Vector(a[0].size(), 0), {}};
  for (Eigen::Index k = 0; k < qr.cols(); ++k) {
    const auto column = static_cast<std::size_t>(qr.colsPermutation().indices()[k]);
    if (k < rank) {
      result.solution[column] = rotated[k];
    } else {
      result.free.push_back(column);
    }
  }
  return result;
}

ComplexSolve solve_complex(const std::vector<std::vector<Complex>>& a,
                           const std::vector<std::vector<Complex>>& b) {
  const Eigen::PartialPivLU<Dense<Complex>> lu(to_eigen(a));
  double angle = lu.permutationP().determinant() < 0 ? std::numbers::pi : 0;
  for (const Complex pivot : lu.matrixLU().diagonal()) angle += std::arg(pivot);
  return {from_eigen<Complex>(lu.solve(to_eigen(b))), angle};
}

}  // namespace fmodc
