#include "runtime/schemes/underflow.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/numeric/dense.hpp"
#include "runtime/schemes/radau.hpp"

namespace fmodc {
namespace {

// Above this, what was lost at the end of the range is less than rounding.
constexpr double kFaint = 1e-290;
// A rise by e to this power is more than a good season brings, and less than takes a value from the end of
// the range to kFaint.
constexpr double kTellingGrowth = 30;
// For more compartments than this, Gershgorin's bound stands in for the eigenvalues.
constexpr std::size_t kMostAnalysed = 64;

}  // namespace

void UnderflowWatch::reset(const Problem& problem) {
  problem_ = &problem;
  fell_at_.assign(problem.initial.size(), std::nullopt);
  fallen_ = 0;
  log_growth_ = 0;
  lost_rise_.reset();
}

std::span<const std::size_t> UnderflowWatch::note_accepted(const Step& step) {
  if (fallen_ > 0 && !lost_rise_) follow_growth(step);
  emptied_.clear();
  for (std::size_t i = 0; i < fell_at_.size(); ++i) {
    const double size = std::abs(step.stages[i].last());
    if (size >= kFaint && fell_at_[i]) {
      fell_at_[i].reset();
      if (--fallen_ == 0) log_growth_ = 0;
    }
    // With a memory a compartment decays only like a power of time.
    if (size >= kSmallestNormal || size == 0 || problem_->operators[i].k != 1) continue;
    if (!fell_at_[i] && std::abs(step.left[i]) >= kSmallestNormal) {
      fell_at_[i] = step.time_at(1);
      ++fallen_;
    }
    if (fell_at_[i]) emptied_.push_back(i);
  }
  return emptied_;
}

// The largest real part of an exponent of the faint compartments. Any negative number will do for it as long
// as they have not begun to grow.
double UnderflowWatch::growth_rate(std::size_t lane, double elapsed) const {
  const SparsePattern& pattern = system_->pattern();
  const auto for_each_entry = [&](const auto& use) {
    for (std::size_t row = 0; row < faint_.size(); ++row) {
      for (std::size_t e = pattern.row_start[faint_[row]]; e < pattern.row_start[faint_[row] + 1]; ++e) {
        const auto column = std::ranges::lower_bound(faint_, pattern.column[e]);
        if (column != faint_.end() && *column == pattern.column[e] && std::isfinite(jacobian_[e][lane]))
          use(row, static_cast<std::size_t>(column - faint_.begin()), jacobian_[e][lane]);
      }
    }
  };
  Vector discs(faint_.size(), 0);
  for_each_entry([&](std::size_t row, std::size_t column, double entry) {
    discs[column] += row == column ? entry : std::abs(entry);
  });
  double rate = std::ranges::max(discs);
  if ((rate > 0 || log_growth_ > 0) && faint_.size() > 1 && faint_.size() <= kMostAnalysed) {
    Matrix matrix(faint_.size(), Vector(faint_.size(), 0));
    for_each_entry([&](std::size_t row, std::size_t column, double entry) { matrix[row][column] = entry; });
    if (const Spectrum found = spectrum(matrix); !found.values.empty()) rate = found.values.front().real();
  }
  const Operator& op = problem_->operators[faint_.front()];
  rate *= op.theta * std::pow(elapsed, op.theta - 1);
  return op.b * rate / std::abs(1 - op.a * rate);
}

void UnderflowWatch::follow_growth(const Step& step) {
  faint_.clear();
  for (std::size_t i = 0; i < fell_at_.size(); ++i) {
    if (fell_at_[i] || (step.left[i] != 0 && std::abs(step.left[i]) < kFaint)) faint_.push_back(i);
  }
  const Lanes times = step.origin + (step.offset + step.length * radau::kNodes);
  jacobian_.resize(system_->pattern().column.size());
  system_->jacobian(times, step.stages, jacobian_);
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    if (log_growth_ == 0) bottom_time_ = times[lane];
    const double growth =
        step.length * radau::kWeights[lane] * growth_rate(lane, times[lane] - problem_->start);
    log_growth_ = std::max(0.0, log_growth_ + growth);
    if (log_growth_ <= kTellingGrowth) continue;
    // Those that fell first merely follow, as a rule; the last is the one that feeds the others.
    const auto last = std::ranges::max_element(fell_at_);
    lost_rise_ = {static_cast<std::size_t>(last - fell_at_.begin()), **last, bottom_time_};
    return;
  }
}

}  // namespace fmodc
