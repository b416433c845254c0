#pragma once

#include <optional>
#include <vector>

#include "runtime/schemes/piecewise.hpp"
#include "runtime/schemes/step.hpp"

namespace fmodc {

struct Crossing {
  double fraction = 0;  // Of the step.
  double blur = 0;      // The share of the step in which the margin moves by its own error.
  std::size_t guard = 0;
};

// Finds where a margin first falls below zero on a step's polynomial, however briefly. A stretch is passed
// over only when the margins' shapes show that it is clear; any other is halved.
//
// A margin has crossed once it is negative by more than its error. The state there is then surely on the
// other side, and rounding cannot switch it back.
class CrossingSearch {
 public:
  CrossingSearch(Piecewise& pieces, std::size_t compartments);

  // The errors of the compartments, as the guards of jumps and of kinks are to allow for them.
  std::span<double> jump_errors() { return jump_errors_; }
  std::span<double> kink_errors() { return kink_errors_; }

  // Between two fractions of the step.
  std::optional<Crossing> first(const Step& step, double from, double to);

 private:
  std::span<const Lanes> sample(const Step& step, const Lanes& fractions);
  void measure_bands();
  std::optional<Crossing> search(const Step& step, double from, double width);
  std::optional<Crossing> first_sampled(std::span<const Lanes> margins, const Lanes& fractions) const;
  Crossing narrow(const Step& step, double from, Crossing crossing);

  Piecewise* pieces_;
  std::vector<Lanes> state_;
  std::vector<double> jump_errors_, kink_errors_;
  std::vector<double> bands_, kink_bands_;  // By guard, the error of its margin.
  int stretches_left_ = 0;
};

}  // namespace fmodc
