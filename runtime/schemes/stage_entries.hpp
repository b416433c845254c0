#pragma once

#include <cmath>
#include <utility>

#include "runtime/numeric/lanes.hpp"

// The two kinds of entry in the Newton matrix of a step.
namespace fmodc {

// One complex number for each eigenvalue of the integration matrix.
struct ComplexLanes {
  Lanes re;
  Lanes im;

  [[gnu::always_inline]] void operator-=(const ComplexLanes& other) {
    re -= other.re;
    im -= other.im;
  }
};

[[gnu::always_inline]] inline ComplexLanes operator*(const ComplexLanes& a, const ComplexLanes& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

[[gnu::always_inline]] inline void invert(ComplexLanes& z) {
  const Lanes scale = Lanes::all(1) / (z.re * z.re + z.im * z.im);
  z = {z.re * scale, -z.im * scale};
}

// How all the stages of one compartment act on all the stages of another.
struct StageBlock {
  StageMatrix columns;

  [[gnu::always_inline]] void operator-=(const StageBlock& other) {
    for (std::size_t j = 0; j < kLanes; ++j) columns[j] -= other.columns[j];
  }
};

[[gnu::always_inline]] inline Lanes operator*(const StageBlock& a, const Lanes& x) { return a.columns * x; }

[[gnu::always_inline]] inline StageBlock operator*(const StageBlock& a, const StageBlock& b) {
  StageBlock product;
  for (std::size_t j = 0; j < kLanes; ++j) product.columns[j] = a.columns * b.columns[j];
  return product;
}

// Gauss-Jordan elimination by columns, each of which is one vector.
[[gnu::always_inline]] inline void invert(StageBlock& block) {
  StageMatrix& a = block.columns;
  StageMatrix inverse{};
  for (std::size_t j = 0; j < kLanes; ++j) inverse[j].set(j, 1);
  for (std::size_t row = 0; row < kLanes; ++row) {
    std::size_t best = row;
    for (std::size_t j = row + 1; j < kLanes; ++j) {
      if (std::abs(a[j][row]) > std::abs(a[best][row])) best = j;
    }
    std::swap(a[row], a[best]);
    std::swap(inverse[row], inverse[best]);
    const double scale = 1 / a[row][row];
    a[row] = scale * a[row];
    inverse[row] = scale * inverse[row];
    for (std::size_t j = 0; j < kLanes; ++j) {
      const double multiple = j == row ? 0 : a[j][row];
      a[j] -= multiple * a[row];
      inverse[j] -= multiple * inverse[row];
    }
  }
  a = inverse;
}

}  // namespace fmodc
