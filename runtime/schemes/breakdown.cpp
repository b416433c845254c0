#include "runtime/schemes/breakdown.hpp"

#include <algorithm>
#include <cmath>

namespace fmodc {
namespace {

// Times are shares of the time since the segment began. A step longer than the first is not yet collapsing.
// The second lies past where the steps collapse, and the third is near enough to have caused that.
constexpr double kHealthyStep = 1e-8;
constexpr double kJustAhead = 1e-9;
constexpr double kNearby = 1e-6;
// The pivots of I - a w J are 1 without the local term. Steps collapse well before one reaches 0.
constexpr double kSingularPivot = 1e-3;
// A bounded solution hardly moves while the steps collapse; one that grows by this factor is not bounded.
constexpr double kExplosiveGrowth = 1.2;
// Exponential growth ends here, without any such spurt.
constexpr double kNearOverflow = 1e290;
// A rate is taken as infinite if it would have moved its compartment by this many times its size.
constexpr double kUnboundedRate = 1e4;

}  // namespace

void BreakdownWatch::reset(std::span<const double> initial) {
  settled_.assign(initial.begin(), initial.end());
  undefined_.reset();
}

void BreakdownWatch::note_accepted(const Step& step) {
  if (step.length > kHealthyStep * step.offset) std::ranges::copy(step.left, settled_.begin());
  // The solution got past the undefined point, so that was only a poor guess.
  if (undefined_ && step.time_at(0) > undefined_->state_time + kJustAhead * step.offset) undefined_.reset();
}

void BreakdownWatch::note_undefined(const Lanes& times, std::span<const Lanes> y,
                                    std::span<const Lanes> rates) {
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    const auto culprit =
        std::ranges::find_if(rates, [&](const Lanes& rate) { return !std::isfinite(rate[lane]); });
    if (culprit == rates.end()) continue;
    undefined_ = {
        Failure::Kind::NotANumber, 0, static_cast<std::size_t>(culprit - rates.begin()), {}, times[lane]};
    outside_domain_ = std::isnan((*culprit)[lane]);
    for (const Lanes& value : y) undefined_->state.push_back(value[lane]);
    return;
  }
}

void BreakdownWatch::look_ahead(System& system, const Step& step) {
  std::vector<Lanes> y(settled_.size());
  std::vector<Lanes> rates(y.size());
  for (std::size_t i = 0; i < y.size(); ++i) y[i] = Lanes::all(2 * step.left[i] - settled_[i]);
  const Lanes time = Lanes::all(step.time_at(0) + kJustAhead * step.offset);
  system.rates(time, y, rates, kLanes);
  note_undefined(time, y, rates);
}

Failure BreakdownWatch::diagnose(const Step& step, std::size_t worst, std::span<const Lanes> last_rates,
                                 std::optional<LocalTerm::Pivot> pivot) const {
  const double time = step.time_at(0);
  Failure failure = failure_at(step, Failure::Kind::StepTooShort, worst);
  const auto blame = [&](Failure::Kind kind, std::size_t compartment) {
    failure.kind = kind;
    failure.compartment = compartment;
    return failure;
  };
  if (pivot && pivot->size < kSingularPivot) return blame(Failure::Kind::SingularLocalTerm, pivot->row);
  double fastest = kExplosiveGrowth;
  std::optional<std::size_t> exploding;
  for (std::size_t i = 0; i < settled_.size(); ++i) {
    const double size = std::abs(step.left[i]);
    const double growth = size > kNearOverflow ? size : size / std::abs(settled_[i]);

    if (growth > fastest && step.left[i] * settled_[i] > 0 && last_rates[i].last() * step.left[i] > 0) {
      fastest = growth;
      exploding = i;
    }
  }
  // A logarithm near zero looks like a blow-up, and a true blow-up ends in an overflow that looks undefined.
  const bool overflow = exploding && (!outside_domain_ || std::abs(step.left[*exploding]) > kBlownUp);
  if (!overflow && undefined_ && undefined_->state_time <= time + kNearby * step.offset + 2 * step.length) {
    failure = *undefined_;
    failure.time = time;
    return failure;
  }
  if (exploding) return blame(Failure::Kind::BlowUp, *exploding);
  if (std::abs(last_rates[worst].last()) * step.offset > kUnboundedRate * std::abs(settled_[worst])) {
    return blame(Failure::Kind::InfiniteRate, worst);
  }
  return failure;
}

}  // namespace fmodc
