#pragma once

#include <algorithm>
#include <limits>

#include "runtime/schemes/system.hpp"

namespace fmodc {

// Chooses the length of each attempt from the error ratios of those before it. A ratio is an error over its
// tolerance. Lengths lie on the grid of mode_weights.hpp wherever they can.
//
// A segment starts with a short step, which grades the mesh into the t^k layer there. After that this is
// Gustafsson's predictive controller: following the trend of the last two steps lets them grow geometrically.
class StepController {
 public:
  // The ratio of an attempt on which Newton's method failed.
  static constexpr double kUnsolved = std::numeric_limits<double>::infinity();

  void begin_segment(const Problem& problem, double relative_tolerance, bool at_start);

  // The next length, at most `room`. `elapsed` counts from the start of the solve.
  double propose(double room, double elapsed);
  // Whether an attempt will do. A segment's first does at the shortest length, whatever its error.
  bool accepts(double length, double ratio);
  void after_success(double length, double ratio);
  void after_failure(double length, double ratio);

  // Asks for no more than this next.
  void limit_to(double length) { wanted_ = std::min(wanted_, length); }

  // Whether the next step would be lost in the rounding of `offset`, where it starts in its segment.
  bool has_collapsed(double offset) const;
  // Asks for a step that is safely longer than that.
  void recover(double offset);

  double wanted() const { return wanted_; }
  double shortest_first() const { return shortest_first_; }
  // False so soon after a first step that missed the tolerance that its error is still felt.
  bool is_resolved_at(double offset) const { return offset >= unresolved_until_; }
  // After a success, whether the steps are getting markedly shorter.
  bool is_shrinking(double length) const;

 private:
  double wanted_ = 0;
  double on_grid_ = 0;  // What propose() made of that.
  double shortest_first_ = 0;
  double unresolved_until_ = 0;
  double layer_power_ = 1;  // Just after a breakpoint, y changes like t to this power.
  double last_ideal_ = 0;   // The length that would just have met the tolerance; 0 if there is no trend.
  bool failed_ = false;
  bool first_in_segment_ = true;
  bool first_in_solve_ = true;
  bool fractal_ = false;
};

}  // namespace fmodc
