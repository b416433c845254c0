#include "runtime/schemes/initial_jump.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/schemes/stepper.hpp"

namespace fmodc {
namespace {

// With a fractal dimension w is infinite at the start. The limit, if any, is where ever larger ones agree.
// These two are large, yet leave some digits of f after they have multiplied its rounding error.
constexpr double kCoarseWeight = 1e8;
constexpr double kFineWeight = 1e9;
// A value that still grows by this share between the two has no limit.
constexpr double kUnsettledShare = 1e-4;

}  // namespace

std::optional<std::vector<double>> value_after_start(System& system, const Problem& problem) {
  BreakdownWatch watch;
  watch.reset(problem.initial);
  Stepper stepper(system, watch);
  stepper.reset(problem);
  const std::span<const double> y = stepper.step().left;
  const auto jump_with = [&](double fractal_weight) {
    std::vector<double> gain;
    for (const Operator& op : problem.operators) gain.push_back(op.a * (op.theta < 1 ? fractal_weight : 1));
    return !stepper.cross_jump(gain);
  };
  const bool fractal = std::ranges::any_of(problem.operators, has_unbounded_gain);
  bool found = jump_with(kCoarseWeight);
  const std::vector<double> coarse(y.begin(), y.end());
  if (found && fractal) found = jump_with(kFineWeight);
  system.pieces().release();
  if (!found) return std::nullopt;
  std::vector<double> limit(y.begin(), y.end());
  for (std::size_t i = 0; i < limit.size() && fractal; ++i) {
    const double scale = std::max(std::abs(problem.initial[i]), std::abs(limit[i]));
    if (std::abs(limit[i] - coarse[i]) > kUnsettledShare * scale && std::abs(limit[i]) > std::abs(coarse[i]))
      return std::nullopt;
    // The error falls as 1 / w, so a value that has more than halved is all error.
    const bool vanishes = std::abs(limit[i]) < std::abs(coarse[i]) / 2;
    limit[i] = vanishes ? 0 : limit[i] + (limit[i] - coarse[i]) / (kFineWeight / kCoarseWeight - 1);
  }
  return limit;
}

}  // namespace fmodc
