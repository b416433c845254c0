#include "runtime/schemes/error_control.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "runtime/numeric/vector_path.hpp"
#include "runtime/schemes/radau.hpp"

namespace fmodc {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
// A compartment that starts empty grows like a power of t, which no step resolves in relative terms. Until it
// reaches this share of the smallest initial value, its error is measured against that amount.
constexpr double kSeedShare = 1e-6;
// Below this share of its own peak, a compartment counts as gone.
constexpr double kExtinctShare = 1e-100;

// The estimate belongs to a polynomial of lower degree than the one used. On the reference cases it
// overstates the error of a whole run some 70 times or more, so part of that margin is spent.
constexpr double kCaution = 8;

double ideal_length(double length, double ratio) {
  return length * std::pow(std::max(ratio, 1e-9), -1.0 / 7);
}

}  // namespace

void ErrorControl::reset(const Problem& problem, const Tolerance& tolerance,
                         std::span<const Lanes> initial_rates) {
  tolerance_ = tolerance;
  const std::size_t size = problem.initial.size();
  peak_.resize(size);
  extinct_share_.assign(size, kExtinctShare);
  has_modes_.resize(size);
  floor_.resize(size);
  noise_.resize(size);
  local_noise_.assign(size, 0);
  has_noise_ = noise_matters_ = false;
  double smallest = std::numeric_limits<double>::infinity();
  for (std::size_t i = 0; i < size; ++i) {
    peak_[i] = std::abs(problem.initial[i]);
    has_modes_[i] = problem.operators[i].k != 1;
    const double scale =
        peak_[i] > 0 ? peak_[i] : std::abs(initial_rates[i][0]) * std::min(1.0, problem.end - problem.start);
    if (scale > 0) smallest = std::min(smallest, scale);
  }
  seed_ = std::isfinite(smallest) ? kSeedShare * smallest : 1e-40;
}

StageSolver::Accuracy ErrorControl::accuracy(const StageSolver& stages, std::span<const Lanes> past) {
  noise_matters_ = false;
  for (std::size_t i = 0; i < floor_.size(); ++i) {
    const double size = std::abs(past[i].last());
    const double least = peak_[i] < seed_ ? seed_ : extinct_share_[i] * peak_[i];
    floor_[i] = tolerance_.absolute.value_or(tolerance_.relative * least) + 1e-300;
    // The memory is a sum that can cancel down from the compartment's largest value.
    floor_[i] += 16 * kEpsilon * (size + (has_modes_[i] ? peak_[i] : 0));
    if (!has_noise_) continue;
    const double noise = 8 * (noise_[i] * stages.sensitivity(i) + local_noise_[i]);
    noise_matters_ = noise_matters_ || noise > 1e-3 * tolerance_.relative * size + floor_[i];
    floor_[i] += noise;
  }
  return {tolerance_.relative, floor_};
}

// The estimate is the last Legendre coefficient of y. The polynomial's miss at the left end, where it has no
// stage, guards against that coefficient vanishing by chance and against a fast change before the first
// stage.
ErrorControl::Estimate ErrorControl::estimate(const Step& step) const {
  const radau::Tables& tables = radau::tables();
  // On the first step after a breakpoint y is not smooth, and the estimate has no margin.
  const double caution = step.offset > 0 ? kCaution : 0.25;
  return vectorized([&] {
    Estimate worst;
    for (std::size_t i = 0; i < floor_.size(); ++i) {
      const Lanes change = step.stages[i] - step.left[i];
      const double error = std::max(std::abs(sum_of(tables.last_coefficient * change)),
                                    std::abs(sum_of(tables.at_zero * change)) / 4);
      const double ratio =
          error / (caution * tolerance_.relative * largest_magnitude(step.stages[i]) + 4 * floor_[i]);
      if (ratio > worst.ratio) worst = {ratio, i};
    }
    return worst;
  });
}

void ErrorControl::accept(const Step& step) {
  for (std::size_t i = 0; i < peak_.size(); ++i)
    peak_[i] = std::max(peak_[i], std::abs(step.stages[i].last()));
  has_noise_ = false;
}

bool ErrorControl::relax_to_absolute(std::size_t compartment, double value, double change) {
  const double peak = peak_[compartment];
  if (extinct_share_[compartment] == kSeedShare || std::abs(value) > 1e-12 * peak ||
      !(std::abs(change) < 0.1 * peak))
    return false;
  extinct_share_[compartment] = kSeedShare;
  return true;
}

double StepController::after_success(double length, double ratio) {
  const double ideal = ideal_length(length, ratio);
  const double trend = last_length_ > 0 ? std::clamp(ideal / last_ideal_, 0.5, 1.5) : 1;
  const double longest = failed_ ? length : 2.01 * length;
  last_length_ = length;
  last_ideal_ = ideal;
  failed_ = false;
  return std::min(0.95 * ideal * trend, longest);
}

double StepController::after_failure(double length, double ratio) {
  failed_ = true;
  return std::clamp(0.95 * ideal_length(length, ratio), 0.1 * length, 0.9 * length);
}

}  // namespace fmodc
