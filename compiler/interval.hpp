#pragma once

#include <limits>

namespace fmodc {

// The range of an expression. Its ends are rounded as a point evaluation would round them, so a monotone
// expression's range is exactly that of its floating-point values; proofs widen each result with outward().
// Where an operation may be undefined, its range is the whole line.
struct Interval {
  double low = 0;
  double high = 0;

  static constexpr Interval whole() {
    return {-std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};
  }
  bool contains(double x) const { return low <= x && x <= high; }
  bool is_point() const { return low == high; }
  double magnitude() const { return -low > high ? -low : high; }
};

// Ends in either order; the whole line if one is NaN.
Interval between(double a, double b);
Interval hull(Interval a, Interval b);
// Wider by more than the rounding error of any one operation.
Interval outward(Interval a);

Interval operator+(Interval a, Interval b);
Interval operator-(Interval a, Interval b);
Interval operator-(Interval a);
Interval operator*(Interval a, Interval b);
Interval operator/(Interval a, Interval b);
Interval power_range(Interval base, Interval exponent);
Interval abs_range(Interval a);
// The range of `wave`, a sine or cosine whose maxima lie at peak + 2πn.
Interval wave_range(Interval a, double (*wave)(double), double peak);
Interval tan_range(Interval a);
Interval gamma_range(Interval a);
// The range of a condition, which is 0 or 1.
Interval truth_range(bool always, bool never);
Interval truth_range(Interval a);

}  // namespace fmodc
