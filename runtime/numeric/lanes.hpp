#pragma once

#include <array>
#include <cstddef>

namespace fmodc {

inline constexpr std::size_t kLanes = 8;

// One number for each stage of a step. Every operation is written out for all eight and inlined, so the
// compiler packs it into whatever vectors the kernel that uses it may have; see vector_path.hpp. GCC's own
// 64-byte vector type was three times slower on processors without AVX-512.
struct alignas(64) Lanes {
  // NOLINTNEXTLINE(modernize-avoid-c-arrays): std::array's accessors are calls in a debug build.
  double v[kLanes];

  template <typename Function>
  [[gnu::always_inline]] static Lanes of(Function f) {
    return {{f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7)}};
  }
  [[gnu::always_inline]] static Lanes all(double x) { return {{x, x, x, x, x, x, x, x}}; }
  [[gnu::always_inline]] static Lanes load(const double* from) {
    return of([&](std::size_t i) { return from[i]; });
  }
  [[gnu::always_inline]] void store(double* to) const {
    for (std::size_t i = 0; i < kLanes; ++i) to[i] = v[i];
  }
  [[gnu::always_inline]] double operator[](std::size_t lane) const { return v[lane]; }
  [[gnu::always_inline]] void set(std::size_t lane, double x) { v[lane] = x; }
  [[gnu::always_inline]] double last() const { return v[kLanes - 1]; }
};

[[gnu::always_inline]] inline Lanes operator+(const Lanes& a, const Lanes& b) {
  return Lanes::of([&](std::size_t i) { return a[i] + b[i]; });
}
[[gnu::always_inline]] inline Lanes operator-(const Lanes& a, const Lanes& b) {
  return Lanes::of([&](std::size_t i) { return a[i] - b[i]; });
}
[[gnu::always_inline]] inline Lanes operator*(const Lanes& a, const Lanes& b) {
  return Lanes::of([&](std::size_t i) { return a[i] * b[i]; });
}
[[gnu::always_inline]] inline Lanes operator/(const Lanes& a, const Lanes& b) {
  return Lanes::of([&](std::size_t i) { return a[i] / b[i]; });
}
[[gnu::always_inline]] inline Lanes operator+(double a, const Lanes& b) { return Lanes::all(a) + b; }
[[gnu::always_inline]] inline Lanes operator-(const Lanes& a, double b) { return a - Lanes::all(b); }
[[gnu::always_inline]] inline Lanes operator*(double a, const Lanes& b) { return Lanes::all(a) * b; }
[[gnu::always_inline]] inline Lanes operator-(const Lanes& a) { return -1.0 * a; }
[[gnu::always_inline]] inline void operator+=(Lanes& a, const Lanes& b) { a = a + b; }
[[gnu::always_inline]] inline void operator-=(Lanes& a, const Lanes& b) { a = a - b; }

[[gnu::always_inline]] inline double sum_of(const Lanes& a) {
  return ((a[0] + a[4]) + (a[2] + a[6])) + ((a[1] + a[5]) + (a[3] + a[7]));
}

[[gnu::always_inline]] inline double largest_magnitude(const Lanes& a) {
  const auto larger = [](double x, double y) { return x > y ? x : y; };
  const auto pair = [&](std::size_t lane) {
    return larger(__builtin_fabs(a[lane]), __builtin_fabs(a[lane + 4]));
  };
  return larger(larger(pair(0), pair(1)), larger(pair(2), pair(3)));
}

// 0 in a finite lane and NaN in any other. Sums of these test many values without a branch.
[[gnu::always_inline]] inline Lanes nan_unless_finite(const Lanes& a) { return 0.0 * a; }

[[gnu::always_inline]] inline bool all_finite(const Lanes& a) { return sum_of(nan_unless_finite(a)) == 0; }

// An 8 × 8 matrix, by columns.
using StageMatrix = std::array<Lanes, kLanes>;

[[gnu::always_inline]] inline Lanes operator*(const StageMatrix& m, const Lanes& x) {
  return (x[0] * m[0] + x[1] * m[1] + x[2] * m[2] + x[3] * m[3]) +
         (x[4] * m[4] + x[5] * m[5] + x[6] * m[6] + x[7] * m[7]);
}

}  // namespace fmodc
