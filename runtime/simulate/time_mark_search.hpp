#pragma once

#include <optional>
#include <vector>

#include "compiler/time_marks.hpp"
#include "runtime/simulate/tape_machine.hpp"

namespace fmodc {

// Finds the first time in (t, end] at which a mark takes another value, to the last bit.
class TimeMarkSearch {
 public:
  explicit TimeMarkSearch(const TimeMarks& marks)
      : marks_(&marks), machine_(marks.tape), now_(marks.tape.results.size()) {}

  void bind(const Values& constants) { machine_.bind(constants); }
  std::optional<double> next_breakpoint(double t, double end);
  std::optional<double> next_landmark(double t, double end);

 private:
  void stand_at(double t);
  bool is_unchanged(Interval times);
  std::optional<double> next_change(Interval times, int patience);
  bool flickers(Interval times);
  double past_flicker(Interval times, double widest_share);

  const TimeMarks* marks_;
  RangeMachine machine_;
  std::size_t first_ = 0;  // The marks [first, last) are being searched.
  std::size_t last_ = 0;
  std::vector<Interval> now_;
};

}  // namespace fmodc
