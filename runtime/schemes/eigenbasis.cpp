#include "runtime/schemes/eigenbasis.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace fmodc {

Eigenbasis diagonalize(const StageMatrix& matrix) {
  using Matrix = Eigen::Matrix<double, kLanes, kLanes>;
  const auto at = [](std::size_t index) { return static_cast<Eigen::Index>(index); };
  Matrix a;
  for (std::size_t j = 0; j < kLanes; ++j) matrix[j].store(a.col(at(j)).data());
  // A pair of complex eigenvectors is p ± iq; inverting the real matrix of all p and q is the cheaper way.
  const Eigen::EigenSolver<Matrix> solver(a);
  const Matrix& real_form = solver.pseudoEigenvectors();
  const Matrix inverse = real_form.inverse();
  Eigenbasis basis{};
  for (std::size_t j = 0; j < kLanes; ++j) {
    const std::complex<double> value = solver.eigenvalues()[at(j)];
    basis.values.re.set(j, value.real());
    basis.values.im.set(j, value.imag());
    const double sign = value.imag() == 0 ? 0 : std::copysign(1.0, value.imag());
    const Eigen::Index p = at(j) - (sign < 0 ? 1 : 0);
    const Eigen::Index q = p + (sign == 0 ? 0 : 1);
    for (std::size_t i = 0; i < kLanes; ++i) {
      basis.vectors_re[j].set(i, real_form(at(i), p));
      basis.vectors_im[j].set(i, sign * real_form(at(i), q));
      basis.inverse_re[i].set(j, (sign == 0 ? 1 : 0.5) * inverse(p, at(i)));
      basis.inverse_im[i].set(j, -0.5 * sign * inverse(q, at(i)));
    }
  }
  return basis;
}

}  // namespace fmodc
