#include "runtime/simulate/piece_tracker.hpp"

#include <algorithm>

namespace fmodc {

PieceTracker::PieceTracker(const Pieces& pieces, TapeMachine& values, TapeMachine* derivatives)
    : pieces_(&pieces),
      values_(&values),
      margins_(pieces.margins),
      fronts_(pieces.fronts),
      machines_{&values},
      marks_(pieces.time_marks),
      margin_values_(pieces.margins.results.size()),
      front_values_(pieces.fronts.results.size()) {
  if (derivatives != nullptr) machines_.push_back(derivatives);
  if (!margin_values_.empty()) machines_.push_back(&margins_);
  if (!front_values_.empty()) machines_.push_back(&fronts_);
}

void PieceTracker::bind(const Values& constants) {
  for (TapeMachine* machine : machines_) machine->bind(constants);
  marks_.bind(constants);
  release();
}

std::optional<double> PieceTracker::next_breakpoint(double t, double end) {
  return frozen_ ? std::nullopt : marks_.next_breakpoint(t, end);
}

std::optional<double> PieceTracker::next_landmark(double t, double end) {
  return frozen_ ? std::nullopt : marks_.next_landmark(t, end);
}

void PieceTracker::set_holding(bool holding) {
  for (TapeMachine* machine : machines_) (*machine)[Tape::kHolding] = Lanes::all(holding ? 1 : 0);
}

void PieceTracker::set_held(std::size_t index, const Lanes& value) {
  for (TapeMachine* machine : machines_) (*machine)[machine->tape().switches[index].held] = value;
}

void PieceTracker::hold(Hold what, const Lanes& t, std::span<const Lanes> y) {
  const std::vector<Tape::Switch>& switches = values_->tape().switches;
  kinks_free_ = what == Hold::Jumps && std::ranges::any_of(pieces_->guards, &Pieces::Guard::is_kink);
  set_holding(false);
  if (what == Hold::Nothing || switches.empty()) return;
  values_->run(clock(t), y, {}, 1);
  for (std::size_t i = 0; i < switches.size(); ++i)
    set_held(i, Lanes::all((*values_)[switches[i].actual][0]));
  set_holding(true);
}

// Each pass settles one more level of nested kinks.
void PieceTracker::follow_kinks(const Lanes& t, std::span<const Lanes> y) {
  for (bool changed = true; changed;) {
    changed = false;
    values_->run(clock(t), y, {});
    for (const Pieces::Guard& guard : pieces_->guards) {
      const Tape::Switch& kink = values_->tape().switches[guard.switch_index];
      const Lanes side =
          Lanes::of([&](std::size_t lane) { return (*values_)[kink.actual][lane] == 1 ? 1.0 : 0.0; });
      if (!guard.is_kink || sum_of((side - (*values_)[kink.held]) * (side - (*values_)[kink.held])) == 0)
        continue;
      set_held(guard.switch_index, side);
      changed = true;
    }
  }
}

std::span<const Lanes> PieceTracker::margins(const Lanes& t, std::span<const Lanes> y) {
  if (margin_values_.empty()) return {};
  prepare(t, y);
  margins_.run(clock(t), y, margin_values_);
  return margin_values_;
}

void PieceTracker::margin_errors(std::span<const double> state_errors, std::span<double> errors) {
  margins_.propagate_errors(state_errors, errors);
}

std::span<const Lanes> PieceTracker::fronts(const Lanes& t, std::span<const Lanes> y) {
  fronts_.run(clock(t), y, front_values_);
  return front_values_;
}

}  // namespace fmodc
