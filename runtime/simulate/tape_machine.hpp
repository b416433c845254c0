#pragma once

#include <span>
#include <vector>

#include "compiler/evaluate.hpp"
#include "compiler/interval.hpp"
#include "compiler/tape.hpp"
#include "runtime/numeric/lanes.hpp"

namespace fmodc {

// Runs a tape at eight points at once. It allocates only when it is built.
class TapeMachine {
 public:
  explicit TapeMachine(const Tape& tape) : tape_(&tape), registers_(tape.registers) {}

  void bind(const Values& constants);

  // Only the first `width` lanes need be right, which saves calls of exp, sin and the like.
  void run(const Lanes& time, std::span<const Lanes> state, std::span<Lanes> results,
           std::size_t width = kLanes);

  // The same with no switch held, for where a held branch is undefined.
  void run_released(const Lanes& time, std::span<const Lanes> state, std::span<Lanes> results,
                    std::size_t width = kLanes);
  // As run(), but each inexact result is the double on the other side of the exact one.
  void run_rounded_otherwise(const Lanes& time, std::span<const Lanes> state, std::span<Lanes> results);

  // After a run, a bound on the rounding error of each result in the last lane.
  void rounding_errors(std::size_t states, std::span<double> errors);
  // The same, if the compartments have errors of these sizes.
  void propagate_errors(std::span<const double> state_errors, std::span<double> errors);

  const Tape& tape() const { return *tape_; }

  Lanes& operator[](Register r) { return registers_[r]; }

 private:
  void load_last_lane();
  void propagate(std::span<double> errors);

  const Tape* tape_;
  std::vector<Lanes> registers_;
  std::vector<double> values_;
  std::vector<double> errors_;
};

// Runs a tape of time alone over a range of times.
class RangeMachine {
 public:
  explicit RangeMachine(const Tape& tape) : tape_(&tape), registers_(tape.registers) {}

  void bind(const Values& constants);
  void run(Interval time);
  Interval result(std::size_t index) const { return registers_[tape_->results[index]]; }

 private:
  const Tape* tape_;
  std::vector<Interval> registers_;
};

}  // namespace fmodc
