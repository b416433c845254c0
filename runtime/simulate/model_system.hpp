#pragma once

#include "compiler/model.hpp"
#include "runtime/schemes/system.hpp"
#include "runtime/simulate/tape_machine.hpp"

namespace fmodc {

// A compiled model as a scheme sees it. One thread's; bind() moves it to other parameter values.
class ModelSystem final : public System {
 public:
  explicit ModelSystem(const Model& model);

  void bind(const Values& constants);
  // From now on the rates are as they are at this time.
  void freeze_time(double time) { frozen_ = Lanes::all(time); }

  const SparsePattern& pattern() const override { return pattern_; }
  void rates(const Lanes& t, std::span<const Lanes> y, std::span<Lanes> f, std::size_t width) override;
  void jacobian(const Lanes& t, std::span<const Lanes> y, std::span<Lanes> entries) override;
  void rounding_errors(std::span<double> errors) override { rates_.rounding_errors(errors); }
  std::optional<double> next_breakpoint(double t, double end) override;
  std::optional<double> next_landmark(double t, double end) override;
  void hold_switches(const Lanes& t, std::span<const Lanes> y) override;
  void release_switches() override { set_holding(false); }
  bool has_state_switches() const override { return has_state_switches_; }
  std::size_t first_switched_lane(const Lanes& t, std::span<const Lanes> y) override;

 private:
  const Lanes& clock(const Lanes& t) const { return frozen_ ? *frozen_ : t; }
  void set_holding(bool holding);
  std::optional<double> next_change(std::size_t first, std::size_t last, Interval times, int patience);

  const Model* model_;
  SparsePattern pattern_;
  TapeMachine rates_;
  TapeMachine jacobian_;
  RangeMachine marks_;
  std::vector<Interval> marks_now_;
  bool has_state_switches_;
  std::optional<Lanes> frozen_;
};

// The operators and initial values at these constants.
Problem problem_of(const Model& model, const Values& constants, double start, double end);

}  // namespace fmodc
