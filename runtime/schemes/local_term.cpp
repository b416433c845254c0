#include "runtime/schemes/local_term.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace fmodc {

// An exact zero may be an accident of the order of pivots; the determinant's sign shows a true singularity.
static void invert(Lanes& pivot) { pivot = Lanes::all(1 / (pivot[0] == 0 ? 1e-10 : pivot[0])); }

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
  lu_.factor();
  bool positive = true;
  for (std::size_t i = 0; i < y_.size(); ++i) positive = positive == (lu_.diagonal(i)[0] > 0);
  return positive;
}

// Newton's method on y = before + share (a w f(y) - local).
bool LocalTerm::correct(double t, std::span<const double> gain, double share, std::span<const double> local) {
  constexpr int kMostIterations = 12;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    if (!factor(t, gain, share)) return false;
    if (iteration == 3) {
      system_->rounding_errors(noise_);
      spread_factored(gain, noise_, noise_);
    }
    system_->rates(Lanes::all(t), y_, work_, kLanes);

    for (std::size_t i = 0; i < y_.size(); ++i)
      work_[i] = before_[i] + share * (gain[i] * work_[i] - local[i]) - y_[i];
    lu_.solve<Lanes>(work_);
    bool converged = true;
    for (std::size_t i = 0; i < y_.size(); ++i) {
      y_[i] += work_[i];
      if (iteration == 0) first_guess_[i] = y_[i][0];
      const double rounding = iteration >= 3 ? 4 * share * noise_[i] + 1e-15 * std::abs(before_[i]) : 0;
      // Convergence is quadratic, so the error left is far below the last correction.
      converged = converged && std::abs(work_[i][0]) <= 1e-9 * std::abs(y_[i][0]) + rounding + 1e-290;
    }
    if (converged) return true;
  }
  return false;
}

bool LocalTerm::jump(double t, std::span<const double> gain, std::span<double> y, std::span<double> local) {
  before_.assign(y.begin(), y.end());
  // A long stride could cross a pole or land on another root. It is too long if it changes a compartment that
  // is not empty by a factor of 2, unless it grows as the linear terms foresee or is passing through zero.
  const auto moderate = [&] {
    for (std::size_t i = 0; i < y.size(); ++i) {
      const double ratio = y_[i][0] / y[i];
      const bool foreseen = std::abs(first_guess_[i] / y_[i][0] - 1) < 0.01;
      const bool passing =
          std::abs(y[i]) < 0.05 * std::abs(before_[i]) && std::abs(y_[i][0]) < 0.05 * std::abs(before_[i]);
      if (before_[i] != 0 && !(ratio > 0.5 && (ratio < 2 || foreseen)) && !passing) return false;
    }
    return true;
  };
  double share = 0;
  double stride = 1;
  for (int tries = 0; share < 1; ++tries) {
    if (stride < 1e-12 * share || stride < 1e-200 || tries > 5000) return false;
    const double next = std::min(1.0, share + stride);
    load(y);
    if (correct(t, gain, next, local) && moderate()) {
      std::ranges::transform(y_, y.begin(), [](const Lanes& value) { return value[0]; });
      share = next;
      stride *= 2;
    } else {
      stride /= 4;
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
  lu_.solve<Lanes>(work_);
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
