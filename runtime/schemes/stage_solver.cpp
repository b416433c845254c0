#include "runtime/schemes/stage_solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/invariant.hpp"
#include "runtime/numeric/vector_path.hpp"
#include "runtime/schemes/radau.hpp"

namespace fmodc {
namespace {

// When one Jacobian must serve all the stages, it is taken at this one, the first past the middle.
constexpr std::size_t kMiddleStage = 4;
// Past so many iterations, or at a slower rate of convergence, a shorter step is cheaper.
constexpr int kMostIterations = 12;
constexpr double kSlowestRate = 0.7;
// The rate assumed before there is one, at which the error left equals the last correction.
constexpr double kAssumedRate = 0.5;
// The first ratio of two corrections flatters the rate, so it is trusted only down to this.
constexpr double kBestFirstRate = 1e-3;
// More orders than one axis of a sweep has, in half a megabyte.
constexpr std::size_t kMostBases = 256;
// The share of the tolerance left to Newton's method. Its errors add up from step to step, while the
// collocation error at a step's end is far below its estimate.
constexpr double kNewtonShare = 0.01;

// An accepted step may be off by a few floors, and a guess by more.
constexpr double kFloorsBelowZero = 100;

// A factorisation serves the next step of the same length if it made Newton's method converge this fast.
constexpr double kReuseRate = 1e-4;

}  // namespace

StageSolver::StageSolver(System& system, const Elimination& plan)
    : system_(&system),
      pattern_(&system.pattern()),
      plan_(&plan),
      group_of_(pattern_->size()),
      own_entry_(pattern_->size(), pattern_->column.size()),
      jacobian_(pattern_->column.size()),
      correction_(pattern_->size()),
      transformed_(pattern_->size()) {
  for (std::size_t i = 0; i < own_entry_.size(); ++i) {
    for (std::size_t e = pattern_->row_start[i]; e < pattern_->row_start[i + 1]; ++e) {
      if (pattern_->column[e] == i) own_entry_[i] = e;
    }
  }
}

void StageSolver::reset(const Problem& problem) {
  groups_.clear();
  length_ = 0;
  for (std::size_t i = 0; i < group_of_.size(); ++i) {
    const Operator& op = problem.operators[i];
    group_of_[i] = static_cast<std::size_t>(std::ranges::find(groups_, op, &Group::op) - groups_.begin());
    if (group_of_[i] == groups_.size())
      groups_.push_back({op, radau::integration_matrix(op.k), 0, Lanes::all(1)});
  }
  // A fractal weight on the local term varies too much over the first steps for one Jacobian to serve all
  // stages.
  const double k = groups_.front().op.k;
  const bool splits = std::ranges::all_of(groups_, [&](const Group& group) {
    return group.op.k == k && (group.op.a == 0 || group.op.theta == 1);
  });
  basis_ = nullptr;
  if (!splits) return;
  if (bases_.size() >= kMostBases && !bases_.contains(k)) bases_.erase(std::prev(bases_.end()));
  const auto [entry, added] = bases_.try_emplace(k);
  if (added) entry->second = diagonalize(groups_.front().integration);
  basis_ = &entry->second;
}

void StageSolver::set_step(const Lanes& times, double elapsed, double length) {
  times_ = times;
  const bool resized = std::exchange(length_, length) != length;
  if (resized) reusable_ = false;
  for (Group& group : groups_) {
    if (resized) group.scale = group.op.b * (group.op.k == 1 ? length : std::pow(length, group.op.k));
    const double theta = group.op.theta;
    if (theta == 1) continue;
    for (std::size_t i = 0; i < kLanes; ++i) {
      group.weight.set(i, theta * std::pow(elapsed + radau::kNodes[i] * length, theta - 1));
    }
    if (elapsed > 0) continue;
    // On the first step w is singular. Its first stage makes up what the quadrature misses of ∫ w = h^theta.
    const double missed = std::pow(length, theta - 1) - sum_of(radau::kWeights * group.weight);
    group.weight.set(0, group.weight[0] + missed / radau::kWeights[0]);
  }
}

// An infinite derivative, as of sqrt at 0, is left out; Newton's method then converges more slowly.
void StageSolver::factor_diagonalized() {
  diagonalized_.clear(*plan_);
  for (std::size_t i = 0; i < group_of_.size(); ++i) {
    const Group& group = groups_[group_of_[i]];
    const ComplexLanes gain = {group.op.a + group.scale * basis_->values.re, group.scale * basis_->values.im};
    for (std::size_t e = pattern_->row_start[i]; e < pattern_->row_start[i + 1]; ++e) {
      const double exact = group.weight[kMiddleStage] * jacobian_[e][kMiddleStage];
      const double entry = std::isfinite(exact) ? exact : 0;
      jacobian_[e] = Lanes::all(entry);
      diagonalized_.entry(e) = {-entry * gain.re, -entry * gain.im};
    }
    diagonalized_.diagonal(i).re += Lanes::all(1);
  }
  diagonalized_.factor();
}

void StageSolver::factor_blocks() {
  blocks_.clear(*plan_);
  for (std::size_t i = 0; i < group_of_.size(); ++i) {
    const Group& group = groups_[group_of_[i]];
    for (std::size_t e = pattern_->row_start[i]; e < pattern_->row_start[i + 1]; ++e) {
      jacobian_[e] = all_finite(jacobian_[e]) ? group.weight * jacobian_[e] : Lanes{};
      StageMatrix& block = blocks_.entry(e).columns;
      for (std::size_t j = 0; j < kLanes; ++j) {
        block[j] = (-group.scale * jacobian_[e][j]) * group.integration[j];
        block[j].set(j, block[j][j] - group.op.a * jacobian_[e][j]);
      }
    }
    StageMatrix& diagonal = blocks_.diagonal(i).columns;
    for (std::size_t j = 0; j < kLanes; ++j) diagonal[j].set(j, diagonal[j][j] + 1);
  }
  blocks_.factor();
}

void StageSolver::solve_diagonalized() {
  for (std::size_t i = 0; i < correction_.size(); ++i) {
    transformed_[i] = {basis_->inverse_re * correction_[i], basis_->inverse_im * correction_[i]};
  }
  diagonalized_.solve<ComplexLanes>(transformed_);
  for (std::size_t i = 0; i < correction_.size(); ++i) {
    correction_[i] = basis_->vectors_re * transformed_[i].re - basis_->vectors_im * transformed_[i].im;
  }
}

// One Newton step from the rates in g. Returns the largest correction as a multiple of its tolerance,
// or NaN if an iterate is not finite.
double StageSolver::iterate(std::span<const Lanes> past, const Accuracy& accuracy, std::span<Lanes> y,
                            std::span<Lanes> g) {
  for (std::size_t i = 0; i < y.size(); ++i) {
    const Group& group = groups_[group_of_[i]];
    g[i] = group.weight * g[i];
    correction_[i] = (past[i] - y[i]) + group.op.a * g[i] + group.scale * (group.integration * g[i]);
  }
  if (basis_ != nullptr) {
    solve_diagonalized();
  } else {
    blocks_.solve<Lanes>(correction_);
  }
  double worst = 0;
  Lanes total{};
  for (std::size_t i = 0; i < y.size(); ++i) {
    y[i] += correction_[i];
    total += nan_unless_finite(y[i]);
    const double allowed = kNewtonShare * accuracy.relative * largest_magnitude(y[i]) + accuracy.floor[i];
    worst = std::max(worst, largest_magnitude(correction_[i]) / allowed);
  }
  return worst + sum_of(total);
}

// Evaluating f again would multiply the error left in Y by a stiff Jacobian. The linear update keeps G and Y
// consistent instead.
void StageSolver::update_rates(std::span<Lanes> g) const {
  for (std::size_t i = 0; i < g.size(); ++i) {
    Lanes change{};
    for (std::size_t e = pattern_->row_start[i]; e < pattern_->row_start[i + 1]; ++e) {
      change += jacobian_[e] * correction_[pattern_->column[e]];
    }
    g[i] += change;
  }
}

// False if a rate is not finite. A value that is 0 within its floor can come out negative, and then counts as
// 0 in a power or a root.
bool StageSolver::evaluate_rates(const Accuracy& accuracy, std::span<const Lanes> y, std::span<Lanes> g) {
  const auto are_defined_at = [&](std::span<const Lanes> state) {
    system_->rates(times_, state, g, kLanes);
    return vectorized([&] {
      Lanes total{};
      for (const Lanes& rate : g) total += nan_unless_finite(rate);
      return sum_of(total) == 0;
    });
  };
  if (are_defined_at(y)) return true;
  clamped_.assign(y.begin(), y.end());
  bool clamped = false;
  for (std::size_t i = 0; i < y.size(); ++i) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      if (y[i][lane] >= 0 || y[i][lane] < -kFloorsBelowZero * accuracy.floor[i]) continue;
      clamped_[i].set(lane, 0);
      clamped = true;
    }
  }
  return clamped && are_defined_at(clamped_);
}

StageSolver::Outcome StageSolver::solve(std::span<const Lanes> past, const Accuracy& accuracy,
                                        std::span<Lanes> y, std::span<Lanes> g) {
  FMODC_INVARIANT(length_ > 0 && accuracy.floor.size() == y.size(), "the step and its accuracy are set");
  if (!std::exchange(reusable_, false)) {
    system_->jacobian(times_, y, jacobian_);
    vectorized([&] { basis_ != nullptr ? factor_diagonalized() : factor_blocks(); });
  }
  double previous = 0;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    if (!evaluate_rates(accuracy, y, g)) return Outcome::NotANumber;
    const double size = vectorized([&] { return iterate(past, accuracy, y, g); });
    const double rate =
        iteration == 0 ? kAssumedRate : std::max(size / previous, iteration == 1 ? kBestFirstRate : 0.0);
    if (size <= 1 || (rate < 1 && size * rate / (1 - rate) <= 1)) {
      vectorized([&] { update_rates(g); });
      reusable_ = iteration == 1 && size < kReuseRate * previous;
      return Outcome::Converged;
    }
    if (!std::isfinite(size) || (iteration > 1 && rate > kSlowestRate)) break;
    previous = size;
  }
  return Outcome::Diverged;
}

double StageSolver::inherited(std::size_t compartment, std::span<const double> errors) const {
  double sum = 0;
  for (std::size_t e = pattern_->row_start[compartment]; e < pattern_->row_start[compartment + 1]; ++e) {
    if (e != own_entry_[compartment]) sum += std::abs(jacobian(e)) * errors[pattern_->column[e]];
  }
  return sum / groups_[group_of_[compartment]].weight.last();
}

double StageSolver::sensitivity(std::size_t compartment) const {
  const Group& group = groups_[group_of_[compartment]];
  const double damping = std::max(0.0, -own_derivative(compartment));
  return group.weight.last() * group.scale / (1 + group.scale * damping);
}

}  // namespace fmodc
