#pragma once

#include "compiler/model.hpp"
#include "runtime/schemes/system.hpp"
#include "runtime/simulate/piece_tracker.hpp"

namespace fmodc {

// A compiled model as a scheme sees it. One thread's; bind() moves it to other parameter values.
class ModelSystem final : public System {
 public:
  explicit ModelSystem(const Model& model);

  void bind(const Values& constants) { pieces_.bind(constants); }
  // From now on the rates are as they are at this time.
  void freeze_time(double time) { pieces_.freeze_time(time); }
  void set_rounds_otherwise(bool otherwise) { rounds_otherwise_ = otherwise; }

  const SparsePattern& pattern() const override { return pattern_; }
  void rates(const Lanes& t, std::span<const Lanes> y, std::span<Lanes> f, std::size_t width) override;
  void jacobian(const Lanes& t, std::span<const Lanes> y, std::span<Lanes> entries) override;
  void rounding_errors(std::span<double> errors) override { rates_.rounding_errors(pattern_.size(), errors); }
  bool rounds_otherwise() const override { return rounds_otherwise_; }
  Piecewise& pieces() override { return pieces_; }

 private:
  SparsePattern pattern_;
  TapeMachine rates_;
  TapeMachine jacobian_;
  PieceTracker pieces_;
  bool has_guards_;
  bool rounds_otherwise_ = false;
};

// The operators and initial values at these constants.
Problem problem_of(const Model& model, const Values& constants, double start, double end);

}  // namespace fmodc
