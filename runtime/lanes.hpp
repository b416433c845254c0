#pragma once

#include <array>
#include <cstddef>
#include <cstring>

namespace fmodc {

inline constexpr std::size_t kLanes = 8;

// One number for each stage of a step: one 512-bit vector, or several shorter ones. Everything here is
// inlined, so it takes the instructions of the kernel that uses it; see vector_path.hpp.
struct alignas(64) Lanes {
  using Vector = double __attribute__((vector_size(64)));
  Vector v;

  [[gnu::always_inline]] static Lanes all(double x) { return {Vector{x, x, x, x, x, x, x, x}}; }
  [[gnu::always_inline]] static Lanes load(const double* from) {
    Lanes lanes;
    std::memcpy(&lanes.v, from, sizeof(Vector));
    return lanes;
  }
  [[gnu::always_inline]] void store(double* to) const { std::memcpy(to, &v, sizeof(Vector)); }
  [[gnu::always_inline]] double operator[](std::size_t lane) const { return v[lane]; }
  [[gnu::always_inline]] void set(std::size_t lane, double x) { v[lane] = x; }
  [[gnu::always_inline]] double last() const { return v[kLanes - 1]; }
  [[gnu::always_inline]] void operator+=(const Lanes& other) { v += other.v; }
  [[gnu::always_inline]] void operator-=(const Lanes& other) { v -= other.v; }
};

[[gnu::always_inline]] inline Lanes operator+(const Lanes& a, const Lanes& b) { return {a.v + b.v}; }
[[gnu::always_inline]] inline Lanes operator-(const Lanes& a, const Lanes& b) { return {a.v - b.v}; }
[[gnu::always_inline]] inline Lanes operator*(const Lanes& a, const Lanes& b) { return {a.v * b.v}; }
[[gnu::always_inline]] inline Lanes operator/(const Lanes& a, const Lanes& b) { return {a.v / b.v}; }
[[gnu::always_inline]] inline Lanes operator-(const Lanes& a) { return {-a.v}; }
[[gnu::always_inline]] inline Lanes operator+(double a, const Lanes& b) { return {a + b.v}; }
[[gnu::always_inline]] inline Lanes operator-(const Lanes& a, double b) { return {a.v - b}; }
[[gnu::always_inline]] inline Lanes operator*(double a, const Lanes& b) { return {a * b.v}; }

[[gnu::always_inline]] inline double sum_of(const Lanes& a) {
  return ((a[0] + a[4]) + (a[2] + a[6])) + ((a[1] + a[5]) + (a[3] + a[7]));
}

// The root mean square overflows too early, and vector comparisons are slow on the narrower paths.
[[gnu::always_inline]] inline double largest_magnitude(const Lanes& a) {
  const auto larger = [](double x, double y) { return x > y ? x : y; };
  const auto pair = [&](std::size_t lane) {
    return larger(__builtin_fabs(a[lane]), __builtin_fabs(a[lane + 4]));
  };
  return larger(larger(pair(0), pair(1)), larger(pair(2), pair(3)));
}

[[gnu::always_inline]] inline bool all_finite(const Lanes& a) { return sum_of(0.0 * a) == 0; }

// An 8 × 8 matrix, by columns.
using StageMatrix = std::array<Lanes, kLanes>;

[[gnu::always_inline]] inline Lanes operator*(const StageMatrix& m, const Lanes& x) {
  return (x[0] * m[0] + x[1] * m[1] + x[2] * m[2] + x[3] * m[3]) +
         (x[4] * m[4] + x[5] * m[5] + x[6] * m[6] + x[7] * m[7]);
}

}  // namespace fmodc
