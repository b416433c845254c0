#pragma once

#include <cmath>
#include <numbers>
#include <vector>

#include "runtime/numeric/lanes.hpp"

namespace fmodc {

// 2^(level / 2): the grid of both the steps and the modes' rates, so that their products lie on it too.
inline double grid_value(int level) {
  return std::ldexp((level & 1) != 0 ? std::numbers::sqrt2 : 1.0, level >> 1);
}

// The highest level whose value is at most x.
inline int grid_level(double x) {
  int exponent = 0;
  const double mantissa = 2 * std::frexp(x, &exponent);
  return 2 * (exponent - 1) + (mantissa >= std::numbers::sqrt2 ? 1 : 0);
}

// What one step does to modes z' = -λ z + g. Row r is for x = λ h = first × 2^(r / 2). Nothing here depends
// on the order.
class ModeWeights {
 public:
  void build(double first, std::size_t rows);

  std::size_t rows() const { return rows_; }
  // exp(-x c) at the stages.
  const Lanes* decay(std::size_t row) const { return &decay_[row]; }
  // exp(-x) - 1.
  const double* loss(std::size_t row) const { return &loss_[row]; }
  // ∫ exp(-x (1 - s)) L_stage(s) ds over [0, 1].
  const double* intake(std::size_t stage, std::size_t row) const { return &intake_[stage * rows_ + row]; }

 private:
  std::size_t rows_ = 0;
  std::vector<Lanes> decay_;
  std::vector<double> loss_;
  std::vector<double> intake_;
};

}  // namespace fmodc
