#include "runtime/analysis/bifurcation/thinning.hpp"

#include <algorithm>
#include <cmath>

namespace fmodc {
namespace {

void cut_short(std::vector<ListedPoint>& points, const Vector& scale) {
  constexpr double kFarthestListed = 1e4;
  const auto is_near = [&](const ListedPoint& point) {
    return point.special || std::equal(scale.begin(), scale.end() - 1, point.position.begin(),
                                       [](double usual, double x) { return x <= kFarthestListed * usual; });
  };
  while (points.size() > 2 && !is_near(points[points.size() - 2])) points.pop_back();
}

}  // namespace

std::vector<ListedPoint> thinned(std::vector<ListedPoint> points, BranchTracer& branch) {
  const Vector& scale = branch.scale();
  for (const std::size_t end : {1U, 0U}) {
    if (branch.ends().at(end).kind == BranchTracer::End::Kind::Infinity) cut_short(points, scale);
    std::ranges::reverse(points);
  }
  // Each decade of a range that stays clear of 0 may be drawn on a logarithmic axis.
  const bool reaches_zero = points.front().position.back() == 0 || points.back().position.back() == 0;
  const auto is_apart = [&](const Vector& a, const Vector& b) {
    constexpr double kApart = 1e-4;
    const std::size_t last = scale.size() - 1;
    for (std::size_t k = 0; k < last; ++k) {
      if (std::abs(a[k] - b[k]) > kApart * std::max(scale[k], a[k])) return true;
    }
    return std::abs(a[last] - b[last]) >
           kApart * (reaches_zero ? scale[last] : branch.curve().scale_at(a, last));
  };
  std::vector<ListedPoint> kept = {points.front()};
  Vector decided = points.front().position;  // The last point with a verdict, or else the first.
  for (std::size_t k = 1; k + 1 < points.size(); ++k) {
    const ListedPoint& point = points[k];
    if (point.stability != Stability::Undecided || point.special) {
      decided = point.position;
      if (point.special || point.stability != kept.back().stability ||
          is_apart(kept.back().position, point.position))
        kept.push_back(point);
      continue;
    }
    // Rounding leaves a sliver undecided round each special point, which is no stretch of its own.
    if (is_apart(decided, point.position) && is_apart(kept.back().position, point.position) &&
        is_apart(point.position, points.back().position))
      kept.push_back(point);
  }
  kept.push_back(points.back());
  return kept;
}

}  // namespace fmodc
