#pragma once

#include <optional>
#include <vector>

#include "runtime/schemes/crossing_search.hpp"
#include "runtime/schemes/error_control.hpp"
#include "runtime/schemes/front_search.hpp"

namespace fmodc {

// Fits steps to what the state brings about: a condition that changes, a kink, or the middle of a pulse.
class SwitchLocator {
 public:
  // A switch on which a step ends.
  struct Switch {
    std::size_t guard = 0;
    double overshoot = 0;  // The step may go on for so long past it.
    double blur = 0;       // Rounding leaves its time so uncertain.
  };

  explicit SwitchLocator(System& system);

  void reset(const Problem& problem, double relative_tolerance);
  void begin_segment();

  // The length at which the step would end on the first of these, and just past it if it is a switch. Absent
  // if it does so already, or if there is none.
  std::optional<double> shorter_length(const Step& step, const ErrorControl& errors);
  // Of the step last seen.
  const std::optional<Switch>& reached() const { return reached_; }

  // Counts the switch reached, at this time. True if it goes back and forth without end.
  bool is_chattering(double time);
  // The guard of a jump that has switched so often as to account for most of these attempts.
  std::optional<std::size_t> busiest_guard(std::size_t attempts) const;

 private:
  struct Tally {
    double last_time;
    double doubled_at;      // When the count was last a power of 2,
    double doubling = 0;    // and how long that had taken.
    std::size_t quick = 0;  // In a row.
    std::size_t all = 0;
  };

  std::optional<Crossing> first_crossing(const Step& step, const ErrorControl& errors);

  System* system_;
  Piecewise* pieces_;
  CrossingSearch crossings_;
  FrontSearch fronts_;
  std::vector<Tally> tallies_;  // By guard.
  double span_ = 0;
  double end_ = 0;
  double relative_tolerance_ = 0;
  double resolution_ = 0;  // While a step is being fitted to a switch, how near it must end.
  std::optional<Switch> reached_;
};

}  // namespace fmodc
