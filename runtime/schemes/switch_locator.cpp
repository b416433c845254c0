#include "runtime/schemes/switch_locator.hpp"

namespace fmodc {

std::optional<double> locate_switch(System& system, const Step& step, double earliest,
                                    std::span<Lanes> scratch) {
  // Tries eight points in (from, from + width], and narrows that range to the first of them that has
  // switched.
  const auto narrow = [&](double& from, double& width) {
    Lanes times{};
    step.interpolate(from + (width / kLanes) * Lanes{{1, 2, 3, 4, 5, 6, 7, 8}}, times, scratch);
    const std::size_t lane = system.first_switched_lane(times, scratch);
    if (lane == kLanes) return false;
    width /= kLanes;
    from += static_cast<double>(lane) * width;
    return true;
  };
  // More points than the stages, so that a brief excursion over a threshold is seen.
  constexpr int kParts = 8;
  for (int part = 0; part < kParts; ++part) {
    double width = (1 - earliest) / kParts;
    double from = earliest + part * width;
    if (!narrow(from, width)) continue;
    while (width > 1e-15 && narrow(from, width)) {
    }
    return from + width;
  }
  return std::nullopt;
}

}  // namespace fmodc
