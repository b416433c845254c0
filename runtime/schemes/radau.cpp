#include "runtime/schemes/radau.hpp"

#include <boost/math/special_functions/legendre.hpp>
#include <cmath>
#include <utility>

namespace fmodc::radau {
namespace {

Lanes lagrange(std::size_t j, const Lanes& x) {
  Lanes product = Lanes::all(1);
  double scale = 1;
  for (std::size_t m = 0; m < kLanes; ++m) {
    if (m == j) continue;
    product = product * (x - kNodes[m]);
    scale *= kNodes[j] - kNodes[m];
  }
  return product / Lanes::all(scale);
}

// The coefficients of L_j in powers of (s - 1).
Lanes taylor_of_lagrange(std::size_t j) {
  Lanes coefficients{{1}};
  for (std::size_t m = 0; m < kLanes; ++m) {
    if (m == j) continue;
    Lanes product = (1 - kNodes[m]) * coefficients;
    for (std::size_t n = 1; n < kLanes; ++n) product.set(n, product[n] + coefficients[n - 1]);
    coefficients = (1 / (kNodes[j] - kNodes[m])) * product;
  }
  return coefficients;
}

Tables build_tables() {
  Tables t{};
  for (std::size_t j = 0; j < kLanes; ++j) {
    t.at_zero.set(j, lagrange(j, Lanes{})[0]);
    t.taylor_at_end[j] = taylor_of_lagrange(j);
    const Lanes first = lagrange(j, 0.5 * kNodes);
    const Lanes second = lagrange(j, 0.5 + 0.5 * kNodes);
    const double x = 2 * kNodes[j] - 1;
    double below = 0;
    double polynomial = 1;
    double product = kNodes[j];
    for (std::size_t m = 0; m < kLanes; ++m) {
      t.first_half[m].set(j, first[m]);
      t.second_half[m].set(j, second[m]);
      t.on_substeps[m][j] = lagrange(j, kNodes[m] * kNodes);
      t.legendre[m].set(j, static_cast<double>(2 * m + 1) * kWeights[j] * polynomial);
      below = std::exchange(polynomial,
                            boost::math::legendre_next(static_cast<unsigned>(m), x, polynomial, below));
      if (m != j) product *= kNodes[j] - kNodes[m];
    }
    t.dense_scale.set(j, 1 / product);
  }
  t.last_coefficient = t.legendre.back();
  return t;
}

}  // namespace

const Tables& tables() {
  static const Tables built = build_tables();
  return built;
}

// A_ij = c_i^k / Γ(k) ∫ (1 - u)^(k-1) L_j(c_i u) du. The integrand's polynomial part has degree 7, so a rule
// on the same points is exact. Its weights come from k ∫ (1 - u)^(k-1) P_n(2u - 1) du = Π (r - k) / (r + k).
StageMatrix integration_matrix(double k) {
  Lanes moments{{1}};
  for (std::size_t n = 1; n < kLanes; ++n) {
    const auto r = static_cast<double>(n);
    moments.set(n, moments[n - 1] * (r - k) / (r + k));
  }
  const Lanes weights = (1 / std::tgamma(k + 1)) * (tables().legendre * moments);
  Lanes powers{};
  for (std::size_t i = 0; i < kLanes; ++i) powers.set(i, std::pow(kNodes[i], k));
  StageMatrix matrix{};
  for (std::size_t j = 0; j < kLanes; ++j) {
    for (std::size_t m = 0; m < kLanes; ++m) matrix[j] += weights[m] * tables().on_substeps[m][j];
    matrix[j] = matrix[j] * powers;
  }
  return matrix;
}

}  // namespace fmodc::radau
