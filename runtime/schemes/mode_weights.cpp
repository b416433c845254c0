#include "runtime/schemes/mode_weights.hpp"

#include <algorithm>

#include "base/invariant.hpp"
#include "runtime/numeric/vector_path.hpp"
#include "runtime/schemes/radau.hpp"

namespace fmodc {
namespace {

// Up to this x, eight terms of the exponential series and the Radau rule itself are exact to rounding.
constexpr double kSmall = 1.0 / 64;

struct ModeRow {
  double x;
  Lanes loss;  // exp(-x c) - 1
  Lanes intake;
};

[[gnu::always_inline]] inline Lanes small_expm1(const Lanes& x) {
  Lanes sum = Lanes::all(1);
  for (const double inverse : {1.0 / 8, 1.0 / 7, 1.0 / 6, 1.0 / 5, 1.0 / 4, 1.0 / 3, 1.0 / 2})
    sum = 1.0 + inverse * x * sum;
  return x * sum;
}

// Scaling and squaring: a step of 2x is two of x, with each L_j written anew on the two halves.
[[gnu::always_inline]] inline void double_row(ModeRow& row, const radau::Tables& tables) {
  row.x *= 2;
  if (row.x <= kSmall) {
    row.loss = small_expm1(-row.x * radau::kNodes);
    row.intake = radau::kWeights * (1.0 + small_expm1(row.x * (radau::kNodes - 1)));
  } else {
    row.intake =
        0.5 * ((1 + row.loss.last()) * (tables.first_half * row.intake) + tables.second_half * row.intake);
    row.loss = row.loss * (2.0 + row.loss);
  }
}

}  // namespace

void ModeWeights::build(double first, std::size_t rows) {
  FMODC_INVARIANT(first > 0, "modes decay, and steps go forwards");
  rows_ = rows;
  decay_.resize(rows);
  loss_.resize(rows);
  intake_.resize(rows * kLanes);
  const radau::Tables& tables = radau::tables();
  // Enough to start either parity below kSmall, before its first doubling.
  const int halvings = 1 + std::max(0, std::ilogb(first / kSmall) + 2);
  vectorized([&] {
    for (std::size_t parity = 0; parity < 2; ++parity) {
      ModeRow row{std::ldexp(first * grid_value(static_cast<int>(parity)), -halvings), {}, {}};
      for (int i = 1; i < halvings; ++i) double_row(row, tables);
      for (std::size_t r = parity; r < rows; r += 2) {
        double_row(row, tables);
        decay_[r] = 1.0 + row.loss;
        loss_[r] = row.loss.last();
        for (std::size_t stage = 0; stage < kLanes; ++stage) intake_[stage * rows + r] = row.intake[stage];
      }
    }
  });
}

}  // namespace fmodc
