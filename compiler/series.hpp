#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/source.hpp"
#include "compiler/interval.hpp"

namespace fmodc {

// A function of time from a data file. Piece k runs from times[k - 1] up to times[k]; the first and the last
// pieces are endless, and constant.
struct Series {
  std::vector<double> times;   // Strictly ascending.
  std::vector<double> starts;  // The value at the start of each piece, so one more than the times.
  bool linear = false;

  std::string written;  // As a model would write it.
  Span span;
  Interval known = Interval::whole();  // The times that the file speaks for.
  std::optional<double> origin = {};   // The date of t = 0, in days, if the file has dates.

  double piece(double t) const;
  // The piece is continued past its ends, so that it is smooth across a step of the solver.
  double value(double t, double piece) const;
  Interval range(Interval span_of_time) const;
  // Of a linear series, as a series of steps.
  Series slopes() const;
};

using SeriesList = std::vector<std::shared_ptr<const Series>>;

}  // namespace fmodc
