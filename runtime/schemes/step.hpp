#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "runtime/numeric/lanes.hpp"

namespace fmodc {

// Times that differ by less than this share may differ only by the rounding of a few operations.
inline constexpr double kTimeRounding = 4 * std::numeric_limits<double>::epsilon();

// One accepted step: a polynomial of degree 8 for each compartment. Times count from the last breakpoint,
// since the steps that follow one are far shorter than the spacing of doubles there.
struct Step {
  double origin = 0;
  double offset = 0;
  double length = 0;
  // Set when the step ends on a breakpoint, which belongs to the next step. Infinite for the last step.
  std::optional<double> closes_at;
  // False so near a breakpoint that the solution is not resolved to the tolerance.
  bool resolved = true;
  std::span<const double> left;
  std::span<const Lanes> stages;
  // A step that ends on a switch of the state may have gone so long past it.
  double overshoot = 0;

  // For a time that no earlier step covers.
  bool covers(double t) const { return closes_at ? t < *closes_at : t - origin < offset + length; }
  double fraction_at(double t) const;
  double time_at(double fraction) const { return origin + (offset + fraction * length); }
  double size_of(std::size_t i) const { return std::max(std::abs(left[i]), largest_magnitude(stages[i])); }
  // Sets `times` and the first values.size() compartments at eight fractions of the step.
  void interpolate(const Lanes& fractions, Lanes& times, std::span<Lanes> values) const;
};

class StepObserver {
 public:
  virtual ~StepObserver() = default;
  // False ends the solve early.
  virtual bool observe(const Step& step) = 0;
};

// The end of the range in which doubles have all their digits.
inline constexpr double kSmallestNormal = std::numeric_limits<double>::min();

// No model means a value so large, in any unit.
inline constexpr double kBlownUp = 1e30;

struct Failure {
  enum class Kind {
    BlowUp,
    InfiniteRate,
    NotANumber,
    SingularLocalTerm,
    EndlessSwitching,
    StepTooShort,
    TooManySteps
  };

  Kind kind = Kind::StepTooShort;
  double time = 0;
  std::size_t compartment = 0;
  // The state last reached or, for NotANumber, the one at which a rate was undefined, with its own time.
  std::vector<double> state;
  double state_time = 0;
  std::size_t guard = 0;  // For EndlessSwitching.
};

// A compartment fell below the range of doubles, and would later have grown from there.
struct LostRise {
  std::size_t compartment = 0;
  double fell_at = 0;
  double rises_at = 0;
};

// Where the rounding error of a rate was furthest above the tolerance.
struct CoarseRate {
  std::size_t compartment = 0;
  double time = 0;
  std::vector<double> state;
};

// At the left end of the step.
Failure failure_at(const Step& step, Failure::Kind kind, std::size_t compartment);

struct SolveSummary {
  std::size_t steps = 0;
  std::size_t rejected = 0;
  std::optional<Failure> failure;

  std::optional<LostRise> lost_rise = {};
  std::optional<CoarseRate> coarse_rate = {};
  // The solve met something that can magnify errors: an unstable mode below the tolerance, or a jump whose
  // time depends on the state.
  bool sensitive = false;
};

}  // namespace fmodc
