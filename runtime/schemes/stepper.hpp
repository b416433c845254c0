#pragma once

#include <optional>
#include <span>
#include <vector>

#include "runtime/schemes/breakdown.hpp"
#include "runtime/schemes/error_control.hpp"
#include "runtime/schemes/history.hpp"

namespace fmodc {

// Holds the solution at one time, with its memory, and moves it on by steps of Radau collocation. It chooses
// no length and judges no step. Its storage is reused from solve to solve.
class Stepper {
 public:
  // `watch` is told of every rate that turns out undefined.
  Stepper(System& system, BreakdownWatch& watch);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;

  void reset(const Problem& problem);

  // The latest attempt, which starts where the solution stands.
  const Step& step() const { return step_; }
  // From the start of the solve to where the solution stands.
  double elapsed() const { return step_.origin - problem_->start + step_.offset; }
  // At the stages of the last accepted step, or at the start.
  std::span<const Lanes> last_rates() const { return last_g_; }

  const StageSolver& stages() const { return stages_; }
  const Elimination& plan() const { return plan_; }

  // Counts times from `origin` onwards, and forgets the shape of the steps before it.
  void begin_segment(double origin);
  // Holds the conditions in f as they are at the segment's origin, and moves y across any jump there. The
  // fractal weight is taken as at the time `elapsed`.
  std::optional<Failure> cross_jump(double elapsed);
  // The same, with a w given by compartment.
  std::optional<Failure> cross_jump(std::span<const double> gain);

  // Solves the collocation equations on a step of this length. False if Newton's method fails.
  bool attempt(double length, ErrorControl& errors);
  // Takes the latest attempt into the memory. move_on() must follow.
  void accept();
  // After that, sets a compartment of order 1 to exactly 0.
  void empty(std::size_t compartment);
  // Stands at the end of the accepted step, which lies at this offset in the segment.
  void move_on(double offset);

  // Tells `errors` the rounding errors of the rates at time t and the last accepted state, since the iterates
  // of a failed step can be wild.
  void measure_rounding(double t, ErrorControl& errors);
  // Only lets `errors` judge whether a rate is too coarse, which is cheaper and changes no tolerance.
  void inspect_rounding(double t, ErrorControl& errors);
  // How near the local term, if there is one, is to singular at the end of the latest attempt.
  std::optional<LocalTerm::Pivot> weakest_pivot();

 private:
  std::span<const double> gain_at(double elapsed);
  std::optional<std::size_t> wrong_guard();
  void predict(bool extrapolate);
  void predict_from_local_term();

  System* system_;
  BreakdownWatch* watch_;
  Elimination plan_;
  History history_;
  StageSolver stages_;
  LocalTerm local_term_;

  const Problem* problem_ = nullptr;
  bool has_local_term_ = false;
  bool has_unbounded_gain_ = false;  // a w is infinite at the start, and no step has been taken.
  Step step_;
  double last_length_ = 0;  // 0 on the first step of a segment.

  std::vector<double> left_, gain_, local_;  // y, a w and a w f where the solution stands.
  std::vector<Lanes> past_, y_, g_, last_y_, last_g_, scratch_;
};

}  // namespace fmodc
