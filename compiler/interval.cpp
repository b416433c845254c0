#include "compiler/interval.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace fmodc {
namespace {

// Whether offset + n period lies in `a` for a whole n, erring towards yes.
bool meets_lattice(Interval a, double offset, double period) {
  const double slack = 4 * std::numeric_limits<double>::epsilon() * (1 + a.magnitude());
  return std::ceil((a.low - slack - offset) / period) <= std::floor((a.high + slack - offset) / period);
}

template <typename Function>
Interval over_corners(Interval a, Interval b, Function f) {
  return hull(between(f(a.low, b.low), f(a.low, b.high)), between(f(a.high, b.low), f(a.high, b.high)));
}

}  // namespace

Interval between(double a, double b) {
  return std::isnan(a) || std::isnan(b) ? Interval::whole() : Interval{std::min(a, b), std::max(a, b)};
}

Interval hull(Interval a, Interval b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }

Interval outward(Interval a) {
  constexpr double kSlack = 16 * std::numeric_limits<double>::epsilon();
  return between(a.low - kSlack * std::abs(a.low), a.high + kSlack * std::abs(a.high));
}

Interval operator+(Interval a, Interval b) { return between(a.low + b.low, a.high + b.high); }

Interval operator-(Interval a) { return {-a.high, -a.low}; }

Interval operator-(Interval a, Interval b) { return a + -b; }

Interval operator*(Interval a, Interval b) {
  return over_corners(a, b, [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; });
}

Interval operator/(Interval a, Interval b) {
  return b.contains(0) ? Interval::whole() : over_corners(a, b, [](double x, double y) { return x / y; });
}

Interval power_range(Interval base, Interval exponent) {
  const auto power = [](double x, double y) { return std::pow(x, y); };
  if (exponent.is_point() && exponent.low == std::floor(exponent.low)) {
    if (std::fmod(exponent.low, 2) == 0) return over_corners(abs_range(base), exponent, power);
    return exponent.low < 0 && base.contains(0) ? Interval::whole() : over_corners(base, exponent, power);
  }
  return base.low < 0 ? Interval::whole() : over_corners(base, exponent, power);
}

Interval abs_range(Interval a) {
  return a.contains(0) ? Interval{0, a.magnitude()} : between(std::abs(a.low), std::abs(a.high));
}

Interval wave_range(Interval a, double (*wave)(double), double peak) {
  using std::numbers::pi;
  if (!std::isfinite(a.magnitude())) return {-1, 1};
  Interval range = between(wave(a.low), wave(a.high));
  if (meets_lattice(a, peak, 2 * pi)) range.high = 1;
  if (meets_lattice(a, peak + pi, 2 * pi)) range.low = -1;
  return range;
}

Interval tan_range(Interval a) {
  using std::numbers::pi;
  return meets_lattice(a, pi / 2, pi) ? Interval::whole() : between(std::tan(a.low), std::tan(a.high));
}

Interval gamma_range(Interval a) {
  constexpr double kLowestAt = 1.4616321449683623;
  if (a.low <= 0 && !a.is_point()) return Interval::whole();
  Interval range = between(std::tgamma(a.low), std::tgamma(a.high));
  if (a.contains(kLowestAt)) range.low = std::tgamma(kLowestAt);
  return range;
}

Interval truth_range(bool always, bool never) { return {always ? 1.0 : 0.0, never ? 0.0 : 1.0}; }

Interval truth_range(Interval a) { return truth_range(!a.contains(0), a.low == 0 && a.high == 0); }

}  // namespace fmodc
