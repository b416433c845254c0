#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "render/figure/plots.hpp"

namespace fmodc::render {

// A panel for each column, or a phase portrait, with a curve for each run of the design.
class TrajectoryFigure {
 public:
  // Throws UsageError for a choice that does not fit the model.
  TrajectoryFigure(const Model& model, const Design& design, const FigureChoice& choice);

  // How many a run needs for its curves to look smooth. A phase curve may wind round many times.
  std::size_t intervals() const { return across_ ? 4000 : 1000; }
  void add(std::uint64_t index, const Simulation& run);
  Figure finish();

 private:
  const Design& design_;
  Figure figure_;
  std::vector<std::size_t> shown_;     // A column for each panel.
  std::optional<std::size_t> across_;  // The column on the horizontal axis, in place of the time.
  std::vector<Label> labels_;
};

}  // namespace fmodc::render
