#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/cancellation.hpp"
#include "runtime/analysis/stability/stability.hpp"

namespace fmodc {
namespace {

using std::numbers::pi;
using ComplexMatrix = std::vector<std::vector<Complex>>;

struct AxisPoint {
  double angle = 0;   // Of the determinant.
  double growth = 0;  // d log |det| / du
  double speed = 0;   // Bounds how fast the angle turns with u.
};

// M = diag(s^k) (I - a J) - b J at s = i exp(u). Its determinant has the zeros that are wanted, and no poles.
AxisPoint on_axis(const Matrix& jacobian, std::span<const Operator> operators, double u) {
  const std::size_t n = jacobian.size();
  ComplexMatrix m(n, std::vector<Complex>(n));
  ComplexMatrix slope = m;
  for (std::size_t i = 0; i < n; ++i) {
    const Operator& op = operators[i];
    // A positive factor on a row keeps the angle. This one keeps the entries within the range of a double.
    const double size = largest_magnitude(jacobian[i]);
    const double shrink = std::max(op.k * u + std::log1p(op.a * size), std::log(op.b * size));
    const Complex power = std::polar(std::exp(op.k * u - shrink), op.k * pi / 2);
    for (std::size_t j = 0; j < n; ++j) {
      const Complex leading = power * ((i == j ? 1 : 0) - op.a * jacobian[i][j]);
      m[i][j] = leading - op.b * jacobian[i][j] * std::exp(-shrink);
      slope[i][j] = op.k * leading;
    }
  }
  const ComplexSolve solved = solve_complex(m, slope);
  AxisPoint point{solved.determinant_angle};
  for (std::size_t i = 0; i < n; ++i) {
    point.growth += solved.solution[i][i].real();
    // The eigenvalues of M^-1 M' do not depend on the compartments' scales, and nor does this measure of
    // them.
    for (std::size_t j = 0; j < n; ++j)
      point.speed += std::abs(solved.solution[i][j] * solved.solution[j][i]);
  }
  point.speed = std::sqrt(static_cast<double>(n) * point.speed);
  return point;
}

}  // namespace

// Round the right half plane the determinant turns by π Σk on the far arc, less twice its turn up the
// imaginary axis.
std::optional<int> count_unstable_zeros(const Matrix& jacobian, std::span<const Operator> operators) {
  const Spectrum eigenvalues = spectrum(jacobian);
  const auto clear_of_zero = [&](Complex z) { return std::abs(z) > 2e-14 * eigenvalues.norm; };
  if (eigenvalues.values.empty() || !std::ranges::all_of(eigenvalues.values, clear_of_zero))
    return std::nullopt;
  const Matrix scaled = balanced(jacobian);
  double total_order = 0;
  for (const Operator& op : operators) total_order += op.k;
  const double lowest = std::ranges::min(operators, {}, &Operator::k).k;
  const double highest = std::ranges::max(operators, {}, &Operator::k).k;

  double u = std::min(0.0, std::log(eigenvalues.norm) - 50) / lowest;
  const double end = std::max(0.0, std::log(eigenvalues.norm) + 40) / lowest;
  AxisPoint point = on_axis(scaled, operators, u);
  double turned = 0;
  for (int steps = 0; u < end; ++steps) {
    stop_if_cancelled();
    const double step_size = std::min(0.4 / point.speed, 1 / highest);
    if (!(step_size > 1e-10) || steps > 200'000) return std::nullopt;
    u += step_size;
    const AxisPoint next = on_axis(scaled, operators, u);
    turned += std::remainder(next.angle - point.angle, 2 * pi);
    point = next;
  }
  const double zeros = total_order / 2 - turned / pi;
  const bool settled =
      std::abs(point.growth - total_order) < 1e-3 * lowest && std::abs(zeros - std::round(zeros)) < 1e-3;
  return settled ? std::optional(static_cast<int>(std::round(zeros))) : std::nullopt;
}

}  // namespace fmodc
