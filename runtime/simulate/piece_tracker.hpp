#pragma once

#include <optional>
#include <vector>

#include "compiler/pieces.hpp"
#include "runtime/schemes/piecewise.hpp"
#include "runtime/simulate/tape_machine.hpp"
#include "runtime/simulate/time_mark_search.hpp"

namespace fmodc {

// Holds and watches the switches of some compiled expressions, in the machines that run them.
class PieceTracker final : public Piecewise {
 public:
  // `derivatives` may be null.
  PieceTracker(const Pieces& pieces, TapeMachine& values, TapeMachine* derivatives);
  PieceTracker(const PieceTracker&) = delete;
  PieceTracker& operator=(const PieceTracker&) = delete;

  void bind(const Values& constants);
  // From now on the expressions are as they are at this time.
  void freeze_time(double time) { frozen_ = Lanes::all(time); }
  const Lanes& clock(const Lanes& t) const { return frozen_ ? *frozen_ : t; }
  // Comes before each run of either machine: with only the jumps held, it puts each kink on its proper side.
  void prepare(const Lanes& t, std::span<const Lanes> y) {
    if (kinks_free_) follow_kinks(t, y);
  }

  std::optional<double> next_breakpoint(double t, double end) override;
  std::optional<double> next_landmark(double t, double end) override;
  void hold(Hold what, const Lanes& t, std::span<const Lanes> y) override;
  std::size_t guards() const override { return pieces_->guards.size(); }
  bool is_kink(std::size_t guard) const override { return pieces_->guards[guard].is_kink; }
  std::span<const Lanes> margins(const Lanes& t, std::span<const Lanes> y) override;
  void margin_errors(std::span<const double> state_errors, std::span<double> errors) override;
  bool has_fronts() const override { return !front_values_.empty(); }
  std::span<const Lanes> fronts(const Lanes& t, std::span<const Lanes> y) override;

 private:
  void set_holding(bool holding);
  void set_held(std::size_t index, const Lanes& value);
  void follow_kinks(const Lanes& t, std::span<const Lanes> y);

  const Pieces* pieces_;
  TapeMachine* values_;
  TapeMachine margins_;
  TapeMachine fronts_;
  std::vector<TapeMachine*> machines_;  // All those that have the switches.
  TimeMarkSearch marks_;
  std::vector<Lanes> margin_values_, front_values_;
  bool kinks_free_ = false;
  std::optional<Lanes> frozen_;
};

}  // namespace fmodc
