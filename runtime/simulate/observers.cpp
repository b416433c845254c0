#include "runtime/simulate/observers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/invariant.hpp"
#include "runtime/schemes/radau.hpp"

namespace fmodc {
namespace {

// A run may be off by these multiples of its tolerances, and by this share of its largest initial value.
constexpr double kRelativeMargin = 10;
constexpr double kAbsoluteMargin = 100;
constexpr double kSumRounding = 1e-13;

double smallest_of(const Lanes& a) {
  const auto pair = [&](std::size_t lane) { return std::min(a[lane], a[lane + 4]); };
  return std::min(std::min(pair(0), pair(1)), std::min(pair(2), pair(3)));
}

}  // namespace

Sampler::Sampler(Simulator& simulator, std::span<const double> times)
    : columns_(&simulator.columns()), pending_(times), samples_{columns_->size(), {}} {
  samples_.cells.reserve(times.size() * samples_.width);
  FMODC_INVARIANT(std::ranges::is_sorted(times), "the steps meet the times in order");
  const Problem& problem = simulator.problem();
  if (!times.empty() && times.front() == problem.start)
    record(columns_->at_state(problem.start, problem.initial), 1);
}

void Sampler::record(std::span<const Lanes> columns, std::size_t count) {
  for (std::size_t lane = 0; lane < count; ++lane) {
    for (const Lanes& column : columns) samples_.cells.push_back(column[lane]);
  }
  pending_ = pending_.subspan(count);
}

bool Sampler::observe(const Step& step) {
  while (!pending_.empty() && step.covers(pending_.front())) {
    if (!step.resolved && pending_.front() > step.origin) unresolved_ = pending_.front();
    Lanes times = Lanes::all(pending_.front());
    std::size_t count = 1;
    for (; count < std::min(kLanes, pending_.size()) && step.covers(pending_[count]); ++count)
      times.set(count, pending_[count]);
    record(columns_->at_times(step, times), count);
  }
  return !pending_.empty();
}

Distance distance(const Samples& a, const Samples& reference, std::size_t columns) {
  Distance worst;
  for (std::size_t i = 0; i < columns; ++i) {
    double scale = 0;
    double gap = 0;
    for (std::size_t row = 1; row < reference.rows(); ++row) {
      scale = std::max(scale, std::abs(reference.row(row)[i]));
      gap = std::max(gap, std::abs(reference.row(row)[i] - a.row(row)[i]));
    }
    if (const double share = scale > 0 ? gap / scale : gap; share > worst.size) worst = {share, i};
  }
  return worst;
}

NegativeWatch::NegativeWatch(const Simulator& simulator, const Tolerance& tolerance)
    : tolerance_(tolerance), peak_(simulator.problem().initial) {
  for (std::size_t i = 0; i < peak_.size(); ++i) {
    if (simulator.model().compartments[i].has_flows) watched_.push_back(i);
    floor_ = std::max(floor_, kSumRounding * std::abs(peak_[i]));
  }
  floor_ += kAbsoluteMargin * tolerance.absolute.value_or(0);
}

Diagnostics NegativeWatch::warnings(const Model& model, const SchemeOptions& scheme) const {
  constexpr std::size_t kMostReported = 5;
  Diagnostics found;
  for (const auto& [i, time] : std::span(findings_).first(std::min(kMostReported, findings_.size()))) {
    found.emplace_back(Code::NegativeCompartment, model.compartments[i].span,
                       fmt::format("{} goes negative near t = {:.4g}", model.compartments[i].name, time),
                       scheme.fixed != nullptr
                           ? "the fixed step may be the cause; compare with the adaptive scheme"
                           : "each flow out of a compartment should vanish when the compartment is empty");
  }
  return found;
}

bool NegativeWatch::observe(const Step& step) {
  std::erase_if(watched_, [&](std::size_t i) {
    const Lanes& stages = step.stages[i];
    // Nearly every step has no negative stage at all.
    if (smallest_of(stages) >= 0) {
      peak_[i] = std::max(peak_[i], largest_magnitude(stages));
      return false;
    }
    double above = step.left[i];
    double from = 0;
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const double value = stages[lane];
      peak_[i] = std::max(peak_[i], value);
      if (value < -kRelativeMargin * tolerance_.relative * std::abs(peak_[i]) - floor_) {
        const double share = above > 0 ? above / (above - value) : 0;
        findings_.push_back({i, step.time_at(from + share * (radau::kNodes[lane] - from))});
        return true;
      }
      above = value;
      from = radau::kNodes[lane];
    }
    return false;
  });
  return false;
}

}  // namespace fmodc
