#pragma once

#include <optional>

#include "runtime/simulate/simulator.hpp"

namespace fmodc {

struct Extreme {
  double value = 0;  // NaN if the column is undefined somewhere.
  double time = 0;
};

// Finds a column's largest value, or with sign = -1 its smallest, on the continuous solution. The steps
// follow the compartments alone, so an output is searched piece by piece, between its own jumps, kinks and
// pulses.
class ExtremeFinder final : public StepObserver {
 public:
  ExtremeFinder(Simulator& simulator, std::size_t column, double sign);

  bool observe(const Step& step) override;
  Extreme extreme() const { return {sign_ * best_.value, best_.time}; }

 private:
  // Positions on a step are fractions of it.
  Lanes sample(const Step& step, const Lanes& fractions);
  void search_pieces(const Step& step);
  double next_time_mark(double t);
  void search_smooth(const Step& step, double from, double to);
  void search_resolved(const Step& step, double from, double to);
  void refine(const Step& step, double from, double to);
  void offer(double value, double time);

  OutputPieces* outputs_;  // Null for a compartment.
  std::size_t column_;
  double sign_;
  double end_;
  Extreme best_;
  double breakpoint_, landmark_;  // The next of each in the outputs; infinite if there is none.
  int stretches_left_ = 0;
};

}  // namespace fmodc
