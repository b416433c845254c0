#pragma once

#include <optional>
#include <vector>

#include "runtime/schemes/piecewise.hpp"
#include "runtime/schemes/step.hpp"

namespace fmodc {

// Finds a smooth pulse or front that the state drives, such as exp(-((clock - 200) / 0.1)^2), where it is
// narrow enough to lie unseen between the stages of a step.
class FrontSearch {
 public:
  FrontSearch(Piecewise& pieces, std::size_t compartments)
      : pieces_(&pieces), has_fronts_(pieces.has_fronts()), state_(compartments) {}

  // The middle of the first one that lies well inside two fractions of the step.
  std::optional<double> first(const Step& step, double from, double to);

 private:
  struct Point {
    double fraction;
    double value;
  };

  std::span<const Lanes> sample(const Step& step, const Lanes& fractions);
  Point find_zero(const Step& step, std::size_t front, double from, double to);
  Point find_turn(const Step& step, std::size_t front, double sign, double from, double to);
  std::optional<Point> hidden_after(const Step& step, std::size_t front, const Lanes& fractions,
                                    std::size_t lane);

  Piecewise* pieces_;
  bool has_fronts_;
  std::vector<Lanes> state_;
  std::vector<Lanes> coarse_;  // By front, its samples over the whole stretch.
};

}  // namespace fmodc
