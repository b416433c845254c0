#include "compiler/series.hpp"

#include <algorithm>
#include <cmath>

namespace fmodc {

double Series::piece(double t) const {
  return std::isnan(t) ? t : static_cast<double>(std::ranges::upper_bound(times, t) - times.begin());
}

double Series::value(double t, double piece) const {
  if (std::isnan(t) || !(piece >= 0 && piece <= static_cast<double>(times.size()))) return std::nan("");
  const auto k = static_cast<std::size_t>(piece);
  if (!linear || k == 0 || k == times.size()) return starts[k];
  return std::lerp(starts[k], starts[k + 1], (t - times[k - 1]) / (times[k] - times[k - 1]));
}

Interval Series::range(Interval span_of_time) const {
  const double first = piece(span_of_time.low);
  const double last = piece(span_of_time.high);
  if (std::isnan(first + last)) return Interval::whole();
  Interval found = between(value(span_of_time.low, first), value(span_of_time.high, last));
  for (auto k = static_cast<std::size_t>(first) + 1; k <= static_cast<std::size_t>(last); ++k)
    found = hull(found, {starts[k], starts[k]});
  return found;
}

Series Series::slopes() const {
  Series steps{times, std::vector<double>(starts.size(), 0), false, "slope(" + written + ")", span};
  for (std::size_t k = 1; k < times.size(); ++k)
    steps.starts[k] = (starts[k + 1] - starts[k]) / (times[k] - times[k - 1]);
  return steps;
}

}  // namespace fmodc
