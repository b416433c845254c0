#pragma once

#include <vector>

#include "runtime/schemes/crossing_search.hpp"
#include "runtime/schemes/front_search.hpp"
#include "runtime/simulate/piece_tracker.hpp"

namespace fmodc {

// Reads a model's columns off a step one smooth piece at a time.
class OutputPieces {
 public:
  explicit OutputPieces(const Model& model);

  void bind(const Values& constants) { tracker_.bind(constants); }
  Piecewise& pieces() { return tracker_; }

  // Starts a piece at this fraction of the step, which is the time t, and returns the column there.
  double begin(const Step& step, double fraction, double t, std::size_t column);
  // Where the state ends that piece, if it does so before `to`.
  std::optional<double> end(const Step& step, double from, double to);
  // On the piece, or on its smooth continuation.
  const Lanes& sample(const Step& step, const Lanes& fractions, std::size_t column);
  // Of the latest sample.
  double rounding_error(std::size_t column);

 private:
  TapeMachine machine_;
  PieceTracker tracker_;
  CrossingSearch crossings_;
  FrontSearch fronts_;
  std::vector<Lanes> state_, columns_;
  std::vector<double> errors_;
};

}  // namespace fmodc
