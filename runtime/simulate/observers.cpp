#include "runtime/simulate/observers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/invariant.hpp"
#include "runtime/schemes/radau.hpp"

namespace fmodc {
namespace {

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

ExtremeFinder::ExtremeFinder(Simulator& simulator, std::size_t column, double sign)
    : columns_(&simulator.columns()), column_(column), sign_(sign) {
  const Problem& problem = simulator.problem();
  best_ = {sign * columns_->at_state(problem.start, problem.initial)[column][0], problem.start};
}

Lanes ExtremeFinder::sample(const Step& step, const Lanes& fractions) {
  if (column_ >= columns_->compartments()) return sign_ * columns_->at_fractions(step, fractions)[column_];
  Step single = step;
  single.left = step.left.subspan(column_, 1);
  single.stages = step.stages.subspan(column_, 1);
  Lanes times{};
  Lanes values{};
  single.interpolate(fractions, times, {&values, 1});
  return sign_ * values;
}

void ExtremeFinder::offer(double value, double time) {
  if (value > best_.value || (std::isnan(value) && !std::isnan(best_.value))) best_ = {value, time};
}

// Zooms in on a peak, and ends with the top of a parabola: comparing values alone stalls at half the digits.
void ExtremeFinder::refine(const Step& step, double from, double to) {
  while (true) {
    const double spacing = (to - from) / 7;
    const Lanes fractions = from + spacing * Lanes{{0, 1, 2, 3, 4, 5, 6, 7}};
    const Lanes values = sample(step, fractions);
    std::size_t top = 0;
    for (std::size_t lane = 1; lane < kLanes; ++lane) top = values[lane] > values[top] ? lane : top;
    const std::size_t middle = std::clamp<std::size_t>(top, 1, kLanes - 2);
    from = fractions[middle - 1];
    to = fractions[middle + 1];
    if (spacing > 1e-4) continue;
    const double bend = values[middle - 1] - 2 * values[middle] + values[middle + 1];
    const double vertex =
        fractions[middle] + spacing * (values[middle - 1] - values[middle + 1]) / (2 * bend);
    const double fraction = bend < 0 ? std::clamp(vertex, from, to) : fractions[top];
    offer(sample(step, Lanes::all(fraction))[0], step.time_at(fraction));
    return;
  }
}

bool ExtremeFinder::observe(const Step& step) {
  if (step.length == 0 || step.resolved) {
    // The points just inside the ends show which way the curve leaves them.
    constexpr Lanes kFractions = {{0, 1e-5, 0.2, 0.4, 0.6, 0.8, 1 - 1e-5, 1}};
    const Lanes values = sample(step, kFractions);
    offer(values[0], step.time_at(0));
    for (std::size_t lane = 1; lane + 1 < kLanes; ++lane) {
      const double drop = values[lane] - std::min(values[lane - 1], values[lane + 1]);
      const bool peak = values[lane] > values[lane - 1] && values[lane] >= values[lane + 1];
      if (peak && values[lane] + drop >= best_.value)
        refine(step, kFractions[lane - 1], kFractions[lane + 1]);
      if (std::isnan(values[lane])) offer(values[lane], step.time_at(kFractions[lane]));
    }
    offer(values.last(), step.time_at(1));
  }
  return true;
}

NegativeWatch::NegativeWatch(const Simulator& simulator, const Tolerance& tolerance)
    : tolerance_(tolerance), peak_(simulator.problem().initial) {
  for (std::size_t i = 0; i < peak_.size(); ++i) {
    if (simulator.model().compartments[i].has_flows) watched_.push_back(i);
    floor_ = std::max(floor_, 1e-13 * std::abs(peak_[i]));
  }
  floor_ += 100 * tolerance.absolute.value_or(0);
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
      if (value < -10 * tolerance_.relative * std::abs(peak_[i]) - floor_) {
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
