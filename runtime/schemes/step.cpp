#include "runtime/schemes/step.hpp"

#include <algorithm>

#include "base/invariant.hpp"
#include "runtime/numeric/vector_path.hpp"
#include "runtime/schemes/radau.hpp"

namespace fmodc {

double Step::fraction_at(double t) const {
  return length > 0 ? std::clamp((t - origin - offset) / length, 0.0, 1.0) : 0;
}

void Step::interpolate(const Lanes& fractions, Lanes& times, std::span<Lanes> values) const {
  FMODC_INVARIANT(values.size() <= left.size(), "only compartments can be interpolated");
  const Lanes& scale = radau::tables().dense_scale;
  vectorized([&] {
    times = origin + (offset + length * fractions);
    StageMatrix basis;
    Lanes product = fractions;
    for (std::size_t j = 0; j < kLanes; ++j) {
      basis[j] = scale[j] * product;
      product = product * (fractions - radau::kNodes[j]);
    }
    product = Lanes::all(1);
    for (std::size_t j = kLanes; j-- > 0;) {
      basis[j] = basis[j] * product;
      product = product * (fractions - radau::kNodes[j]);
    }
    // Measured from the left end, so that a constant stays exactly constant.
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = left[i] + basis * (stages[i] - left[i]);
  });
}

Failure failure_at(const Step& step, Failure::Kind kind, std::size_t compartment) {
  return {kind, step.time_at(0), compartment, {step.left.begin(), step.left.end()}, step.time_at(0)};
}

}  // namespace fmodc
