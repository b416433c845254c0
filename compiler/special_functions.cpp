#include "compiler/special_functions.hpp"

#include <boost/math/quadrature/gauss.hpp>
#include <boost/math/special_functions/polygamma.hpp>
#include <cmath>
#include <complex>
#include <limits>
#include <numbers>
#include <optional>

namespace fmodc {
namespace {

using std::numbers::pi;
constexpr double kNotANumber = std::numeric_limits<double>::quiet_NaN();

// The defining series, where it is short and loses under two digits to cancellation.
std::optional<double> by_series(double alpha, double beta, double z) {
  double sum = 0;
  double size = 0;
  double power = 1;
  for (int n = 0; n < 2000 && alpha * n + beta < 170 && std::isfinite(power); ++n, power *= z) {
    const double x = alpha * n + beta;
    const double term = x <= 0 && x == std::floor(x) ? 0 : power / std::tgamma(x);
    sum += term;
    size += std::abs(term);
    if (x > 2 && std::abs(term) <= 1e-18 * size)
      return size <= 50 * std::abs(sum) ? std::optional(sum) : std::nullopt;
  }
  return std::nullopt;
}

// Inverts the Laplace transform s^(alpha - beta) / (s^alpha - z) along two rays joined by an arc, and adds
// the residues of the poles that lie to the right (Gorenflo, Loutchko and Luchko 2002).
double by_contour(double alpha, double beta, double z) {
  using Complex = std::complex<double>;
  const double pole_radius = std::pow(std::abs(z), 1 / alpha);
  const double first_pole = z < 0 ? pi / alpha : 0;
  const double pole_spacing = 2 * pi / alpha;
  const auto clearance = [&](double ray) { return std::abs(std::remainder(ray - first_pole, pole_spacing)); };
  double angle = pi;
  for (const double candidate : {0.9 * pi, 0.8 * pi, 0.7 * pi}) {
    if (clearance(angle) < 0.8 && clearance(candidate) > clearance(angle)) angle = candidate;
  }
  // The integrand's saddle lies near beta; the arc also keeps clear of the poles.
  double radius = std::max(1.0, beta - alpha);
  if (pole_radius > 0.6 * radius && pole_radius < 1.6 * radius) radius = 0.6 * pole_radius;

  const auto times_s = [&](Complex log_s) {
    return std::exp(std::exp(log_s) + (1 + alpha - beta) * log_s) / (std::exp(alpha * log_s) - z);
  };
  const auto integrate = [](auto f, double from, double to) {
    const int panels = 1 + static_cast<int>((to - from) / 0.4);
    const double width = (to - from) / panels;
    double sum = 0;
    for (int i = 0; i < panels; ++i) {
      sum +=
          boost::math::quadrature::gauss<double, 20>::integrate(f, from + i * width, from + (i + 1) * width);
    }
    return sum;
  };
  const double far = radius + (45 + 4 * std::max(0.0, -beta)) / -std::cos(angle);
  double value = integrate(
                     [&](double phi) {
                       return times_s({std::log(radius), phi}).real();
                     },
                     0, angle) +
                 integrate(
                     [&](double u) {
                       return times_s({u, angle}).imag();
                     },
                     std::log(radius), std::log(far));
  value /= pi;
  for (int m = 0; pole_radius > radius && first_pole + m * pole_spacing < angle; ++m) {
    const Complex log_s(std::log(std::abs(z)) / alpha, first_pole + m * pole_spacing);
    const Complex exponent = std::polar(pole_radius, log_s.imag()) + (1 - beta) * log_s;
    if (exponent.real() > 750)
      return log_s.imag() == 0 ? std::numeric_limits<double>::infinity() : kNotANumber;
    if (exponent.real() > -750) value += (log_s.imag() == 0 ? 1 : 2) * std::exp(exponent).real() / alpha;
  }
  return value;
}

}  // namespace

double mittag_leffler(double alpha, double beta, double z) {
  if (!(alpha > 0 && alpha <= 100 && std::abs(beta) <= 100 && std::isfinite(z))) return kNotANumber;
  if (alpha == 1 && beta == 1) return std::exp(z);
  if (const std::optional<double> sum = by_series(alpha, beta, z)) return *sum;
  return by_contour(alpha, beta, z);
}

double polygamma(double n, double x) {
  namespace policies = boost::math::policies;
  using Quiet = policies::policy<
      policies::pole_error<policies::ignore_error>, policies::domain_error<policies::ignore_error>,
      policies::overflow_error<policies::ignore_error>, policies::evaluation_error<policies::ignore_error>,
      policies::rounding_error<policies::ignore_error>, policies::promote_double<false>>;
  if (!(n >= 0 && n <= 100 && n == std::floor(n) && std::isfinite(x))) return kNotANumber;
  // The poles. Every double below -2^52 is one.
  if (x <= 0 && x == std::floor(x)) return kNotANumber;
  return boost::math::polygamma(static_cast<int>(n), x, Quiet());
}

}  // namespace fmodc
