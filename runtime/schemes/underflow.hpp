#pragma once

#include <optional>
#include <vector>

#include "runtime/schemes/step.hpp"
#include "runtime/schemes/system.hpp"

namespace fmodc {

// A compartment that decays past the range of doubles becomes exactly 0, and then cannot grow by itself. This
// follows the linearised growth of such compartments, to tell whether they would have come back.
class UnderflowWatch {
 public:
  explicit UnderflowWatch(System& system) : system_(&system) {}

  void reset(const Problem& problem);
  // The compartments that the step leaves below the range, and that are to be set to 0.
  std::span<const std::size_t> note_accepted(const Step& step);
  const std::optional<LostRise>& lost_rise() const { return lost_rise_; }

 private:
  void follow_growth(const Step& step);
  double growth_rate(std::size_t lane, double elapsed) const;

  System* system_;
  const Problem* problem_ = nullptr;
  std::vector<std::optional<double>> fell_at_;  // By compartment, while it stays near the end of the range.
  std::size_t fallen_ = 0;
  std::vector<std::size_t> emptied_;
  std::vector<std::size_t> faint_;  // The fallen, and those near enough to them to share a mode.
  std::vector<Lanes> jacobian_;
  double log_growth_ = 0;  // Since the bottom of the trough.
  double bottom_time_ = 0;
  std::optional<LostRise> lost_rise_;
};

}  // namespace fmodc
