#include "runtime/schemes/local_term.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "runtime/numeric/vector_path.hpp"

namespace fmodc {
namespace {

// Stands in for a pivot of exactly 0. Pivots are near 1, so it is small, yet its inverse loses few digits.
constexpr double kTinyPivot = 1e-10;

// From a good guess Newton's method needs about three corrections. After those, rounding may be what holds it
// up, and is measured. If it needs four times as many, a shorter stride is cheaper.
constexpr int kQuickCorrections = 3;
constexpr int kMostCorrections = 12;
// Convergence is quadratic, so the error left after a correction of this relative size is below rounding.
constexpr double kLastCorrection = 1e-9;
// A correction is the difference of two noisy iterates, and the noise is only an estimate.
constexpr double kJumpNoiseMargin = 4;
// A few units in the last place of the value that the jump starts from.
constexpr double kValueRounding = 1e-15;
// Lets a compartment that is exactly empty converge.
constexpr double kNegligibleCorrection = 1e-290;

// Roots of the usual rates lie further apart than this factor.
constexpr double kModerateFactor = 2;
// The first Newton step foresaw the result if it was right to this share.
constexpr double kForeseenShare = 0.01;
// Below this share of its value before the jump, a compartment may change by any factor.
constexpr double kNearZeroShare = 0.05;

// A failure undoes two successes, so the strides shrink at a fold.
constexpr double kStrideGrowth = 2;
constexpr double kStrideCut = 4;
// The path has ended if a stride is this small a part of the way so far or, at the start, nearly underflows.
constexpr double kStalledStride = 1e-12;
constexpr double kShortestStride = 1e-200;
// Enough to follow a compartment, by moderate factors, across the whole range of doubles.
constexpr int kMostStrides = 5000;

}  // namespace

// An exact zero may be an accident of the order of pivots; the determinant's sign shows a true singularity.
static void invert(Lanes& pivot) { pivot = Lanes::all(1 / (pivot[0] == 0 ? kTinyPivot : pivot[0])); }

void LocalTerm::load(std::span<const double> y) {
  y_.resize(y.size());
  work_.resize(y.size());
  noise_.resize(y.size());
  first_guess_.resize(y.size());
  jacobian_.resize(system_->pattern().column.size());
  std::ranges::transform(y, y_.begin(), [](double value) { return Lanes::all(value); });
}

bool LocalTerm::factor(double t, std::span<const double> gain, double share) {
  const SparsePattern& pattern = system_->pattern();
  system_->jacobian(Lanes::all(t), y_, jacobian_);
  lu_.clear(*plan_);
  for (std::size_t i = 0; i < y_.size(); ++i) {
    for (std::size_t e = pattern.row_start[i]; e < pattern.row_start[i + 1]; ++e) {
      if (std::isfinite(jacobian_[e][0])) lu_.entry(e) = (-share * gain[i]) * jacobian_[e];
    }
    lu_.diagonal(i) += Lanes::all(1);
  }
  vectorized([&] { lu_.factor(); });
  bool positive = true;
  for (std::size_t i = 0; i < y_.size(); ++i) positive = positive == (lu_.diagonal(i)[0] > 0);
  return positive;
}

// Newton's method on y = before + share (a w f(y) - local).
bool LocalTerm::correct(double t, std::span<const double> gain, double share, std::span<const double> local) {
  for (int iteration = 0; iteration < kMostCorrections; ++iteration) {
    if (!factor(t, gain, share)) return false;
    if (iteration == kQuickCorrections) {
      system_->rounding_errors(noise_);
      spread_factored(gain, noise_, noise_);
    }
    system_->rates(Lanes::all(t), y_, work_, kLanes);

    for (std::size_t i = 0; i < y_.size(); ++i)
      work_[i] = before_[i] + share * (gain[i] * work_[i] - local[i]) - y_[i];
    vectorized([&] { lu_.solve<Lanes>(work_); });
    bool converged = true;
    for (std::size_t i = 0; i < y_.size(); ++i) {
      y_[i] += work_[i];
      if (iteration == 0) first_guess_[i] = y_[i][0];
      const double rounding = iteration >= kQuickCorrections ? kJumpNoiseMargin * share * noise_[i] +
                                                                   kValueRounding * std::abs(before_[i])
                                                             : 0;
      converged = converged && std::abs(work_[i][0]) <=
                                   kLastCorrection * std::abs(y_[i][0]) + rounding + kNegligibleCorrection;
    }
    if (converged) return true;
  }
  return false;
}

bool LocalTerm::jump(double t, std::span<const double> gain, std::span<double> y, std::span<double> local) {
  before_.assign(y.begin(), y.end());
  // A long stride could cross a pole or land on another root. It is too long if it changes a compartment that
  // is not empty by a large factor, unless it grows as the linear terms foresee or is passing through zero.
  const auto moderate = [&] {
    for (std::size_t i = 0; i < y.size(); ++i) {
      const double ratio = y_[i][0] / y[i];
      const bool foreseen = std::abs(first_guess_[i] / y_[i][0] - 1) < kForeseenShare;
      const bool passing = std::abs(y[i]) < kNearZeroShare * std::abs(before_[i]) &&
                           std::abs(y_[i][0]) < kNearZeroShare * std::abs(before_[i]);
      if (before_[i] != 0 && !(ratio > 1 / kModerateFactor && (ratio < kModerateFactor || foreseen)) &&
          !passing)
        return false;
    }
    return true;
  };
  double share = 0;
  double stride = 1;
  for (int tries = 0; share < 1; ++tries) {
    if (stride < kStalledStride * share || stride < kShortestStride || tries > kMostStrides) return false;
    const double next = std::min(1.0, share + stride);
    load(y);
    if (correct(t, gain, next, local) && moderate()) {
      std::ranges::transform(y_, y.begin(), [](const Lanes& value) { return value[0]; });
      share = next;
      stride *= kStrideGrowth;
    } else {
      stride /= kStrideCut;
    }
  }
  for (std::size_t i = 0; i < y.size(); ++i) local[i] += y[i] - before_[i];
  return true;
}

// Each lane tries other signs for the errors, so that no cancellation hides them.
void LocalTerm::spread_factored(std::span<const double> gain, std::span<const double> errors,
                                std::span<double> moved) {
  for (std::size_t i = 0; i < y_.size(); ++i) {
    work_[i] = Lanes::of([&](std::size_t lane) {
      return gain[i] * errors[i] * (std::popcount(lane & (i + 1)) % 2 == 0 ? 1 : -1);
    });
  }
  vectorized([&] { lu_.solve<Lanes>(work_); });
  for (std::size_t i = 0; i < y_.size(); ++i)
    moved[i] = all_finite(work_[i]) ? largest_magnitude(work_[i]) : 0;
}

void LocalTerm::spread(double t, std::span<const double> gain, std::span<const double> y,
                       std::span<const double> errors, std::span<double> moved) {
  load(y);
  factor(t, gain, 1);
  spread_factored(gain, errors, moved);
}

LocalTerm::Pivot LocalTerm::weakest_pivot(double t, std::span<const double> gain, std::span<const double> y) {
  load(y);
  factor(t, gain, 1);
  Pivot weakest{0, 1 / lu_.diagonal(0)[0]};
  for (std::size_t i = 1; i < y.size(); ++i) {
    if (const double size = 1 / lu_.diagonal(i)[0]; size < weakest.size) weakest = {i, size};
  }
  return weakest;
}

}  // namespace fmodc
