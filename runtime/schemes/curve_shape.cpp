#include "runtime/schemes/curve_shape.hpp"

#include <cmath>
#include <numbers>

namespace fmodc {
namespace {

constexpr std::size_t kDegree = kLanes - 1;
// Terms that fall by half or faster add up to less than twice the first.
constexpr double kTailFactor = 2;

// Samples to coefficients: the discrete cosine transform, in which the ends count half.
StageMatrix chebyshev_transform() {
  const auto share = [](std::size_t index) { return index == 0 || index == kDegree ? 0.5 : 1.0; };
  StageMatrix transform{};
  for (std::size_t j = 0; j < kLanes; ++j) {
    for (std::size_t n = 0; n < kLanes; ++n) {
      const double angle = std::numbers::pi * static_cast<double>(n * j) / kDegree;
      transform[j].set(n, 2 * share(j) * share(n) * std::cos(angle) / kDegree);
    }
  }
  return transform;
}

}  // namespace

// On its interval |T_n| <= 1 and |T_n'| <= n^2.
CurveShape::CurveShape(const Lanes& samples) {
  static const StageMatrix transform = chebyshev_transform();
  const Lanes terms = transform * (samples - samples[0]);
  middle = samples[0] + terms[0];
  tail = kTailFactor * (std::abs(terms[kDegree - 1]) + std::abs(terms[kDegree]));
  reach = tail + std::abs(terms[1]);
  double bending = kLanes * kLanes * tail;
  for (std::size_t n = 2; n < kLanes; ++n) {
    reach += std::abs(terms[n]);
    bending += static_cast<double>(n * n) * std::abs(terms[n]);
  }
  monotone = std::abs(terms[1]) > bending;
}

}  // namespace fmodc
