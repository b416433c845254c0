#include "runtime/simulate/model_system.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "compiler/values.hpp"

namespace fmodc {

ModelSystem::ModelSystem(const Model& model)
    : model_(&model),
      rates_(model.rate_tape),
      jacobian_(model.jacobian_tape),
      marks_(model.time_marks.tape),
      marks_now_(model.time_marks.tape.results.size()),
      has_state_switches_(std::ranges::any_of(model.rate_tape.switches, &Tape::Switch::on_state)) {
  pattern_.row_start.assign(model.compartments.size() + 1, 0);
  for (const Partial& entry : model.jacobian) {
    ++pattern_.row_start[entry.row + 1];
    pattern_.column.push_back(static_cast<std::uint32_t>(entry.column));
  }
  std::partial_sum(pattern_.row_start.begin(), pattern_.row_start.end(), pattern_.row_start.begin());
}

void ModelSystem::bind(const Values& constants) {
  rates_.bind(constants);
  jacobian_.bind(constants);
  marks_.bind(constants);
  set_holding(false);
}

void ModelSystem::rates(const Lanes& t, std::span<const Lanes> y, std::span<Lanes> f, std::size_t width) {
  rates_.run(clock(t), y, f, width);
  if (!has_state_switches_ || std::ranges::all_of(f, [](const Lanes& x) { return all_finite(x); })) return;
  // A held branch may be undefined past its switch, as in `if x > 0 then sqrt(x) else 0`.
  const Lanes holding = rates_[Tape::kHolding];
  rates_[Tape::kHolding] = Lanes{};
  rates_.run(clock(t), y, f, width);
  rates_[Tape::kHolding] = holding;
}

void ModelSystem::jacobian(const Lanes& t, std::span<const Lanes> y, std::span<Lanes> entries) {
  jacobian_.run(clock(t), y, entries);
}

void ModelSystem::set_holding(bool holding) {
  rates_[Tape::kHolding] = jacobian_[Tape::kHolding] = Lanes::all(holding ? 1 : 0);
}

void ModelSystem::hold_switches(const Lanes& t, std::span<const Lanes> y) {
  const std::vector<Tape::Switch>& switches = model_->rate_tape.switches;
  if (switches.empty()) return;
  set_holding(false);
  rates_.run(clock(t), y, {}, 1);
  for (std::size_t i = 0; i < switches.size(); ++i) {
    const Lanes value = Lanes::all(rates_[switches[i].actual][0]);
    rates_[switches[i].held] = jacobian_[model_->jacobian_tape.switches[i].held] = value;
  }
  set_holding(true);
}

std::size_t ModelSystem::first_switched_lane(const Lanes& t, std::span<const Lanes> y) {
  rates_.run(clock(t), y, {});
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    for (const Tape::Switch& condition : model_->rate_tape.switches) {
      const double actual = rates_[condition.actual][lane];
      if (condition.on_state && !std::isnan(actual) && actual != rates_[condition.held][lane]) return lane;
    }
  }
  return kLanes;
}

std::optional<double> ModelSystem::next_breakpoint(double t, double end) {
  return next_change(0, model_->time_marks.breakpoints, {t, end}, 200'000);
}

std::optional<double> ModelSystem::next_landmark(double t, double end) {
  return next_change(model_->time_marks.breakpoints, marks_now_.size(), {t, end}, 3'000);
}

// The first time at which one of the marks [first, last) takes another value, to the last bit. A range of
// times is passed over only when interval arithmetic shows that nothing changes in it. Some ranges it can
// never decide, as for sin(t)^2 + cos(t)^2 > 1; after `patience` tries, a short range is judged by its end.
std::optional<double> ModelSystem::next_change(std::size_t first, std::size_t last, Interval times,
                                               int patience) {
  if (first == last || frozen_) return std::nullopt;
  marks_.run({times.low, times.low});
  for (std::size_t i = first; i < last; ++i) marks_now_[i] = marks_.result(i);
  const auto unchanged = [&](Interval range) {
    marks_.run(range);
    for (std::size_t i = first; i < last; ++i) {
      const Interval mark = marks_.result(i);
      if (mark.low != marks_now_[i].low || mark.high != marks_now_[i].high) return false;
      if (!mark.is_point() && !range.is_point()) return false;
    }
    return true;
  };
  const double span = times.high - times.low;
  double width = span;
  double from = times.low;
  for (std::int64_t tries = 0; from < times.high; ++tries) {
    const double next = std::nextafter(from, times.high);
    const double to = std::clamp(from + width, next, times.high);
    const bool finest = to == next || width < 1e-30 * span;
    const bool given_up = width < span * (tries > patience ? 0.5 / patience : 1e-9) && tries > 1000;
    if (unchanged({from, to}) || ((finest || given_up) && unchanged({to, to}))) {
      width = 2 * (to - from);
      from = to;
    } else if (finest) {
      return to;
    } else {
      width = std::min(width, to - from) / 2;
    }
  }
  return std::nullopt;
}

Problem problem_of(const Model& model, const Values& constants, double start, double end) {
  std::vector<Operator> kinds;
  for (const Derivative& derivative : model.derivatives) kinds.push_back(operator_of(derivative, constants));
  Problem problem{start, end, {}, {}, {}};
  for (const Compartment& compartment : model.compartments) {
    const Operator& op = problem.operators.emplace_back(kinds[compartment.derivative]);
    problem.initial.push_back(constants[compartment.initial.node]);
    problem.slope.push_back(compartment.slope && op.k > 1 ? constants[compartment.slope->node] : 0);
  }
  return problem;
}

}  // namespace fmodc
