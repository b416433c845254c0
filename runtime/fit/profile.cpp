#include "runtime/fit/profile.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>

namespace fmodc {
namespace {

// So far from the estimate, a factor of 1e7, an unknown is as good as unbounded.
constexpr double kFurthest = 16;
// A smaller gain in log likelihood is the optimiser's own error, and changes no conclusion.
constexpr double kRealGain = 0.01;
// Steps grow gently, and never past a factor of e, so that the last optimum stays a good start for the next.
constexpr double kProfileStepGrowth = 1.5;
constexpr double kLongestStride = 1;
// An end is found to this share of its distance from the estimate. That takes about six steps, each a fit.
constexpr double kEndPrecision = 1e-5;
constexpr std::uintmax_t kMostRootSteps = 20;

}  // namespace

ProfileEnd profile_end(Objective& objective, const Candidate& best, std::size_t unknown, double first_step,
                       double fall, const Precision& precision) {
  const Coordinate& axis = objective.coordinates()[unknown];
  const double bound = first_step < 0 ? axis.low() : axis.high();
  const double centre = best.at[unknown];
  ProfileEnd end;
  Vector inside = best.at;
  Vector trend(inside.size(), 0);
  bool solved = true;
  // Nearly linear in the position: -1 at the maximum, and 0 at the end of the interval.
  const auto excess = [&](double position) {
    Vector from = inside;
    for (std::size_t j = 0; j < from.size(); ++j) {
      const Coordinate& other = objective.coordinates()[j];
      from[j] = std::clamp(inside[j] + trend[j] * (position - inside[unknown]), other.low(), other.high());
    }
    from[unknown] = position;
    std::optional<Candidate> maximum = objective.maximize(from, precision, unknown);
    if (!maximum) {
      from = inside;
      from[unknown] = position;
      maximum = objective.maximize(from, precision, unknown);
    }
    solved = solved && maximum;
    if (!maximum) return 1.0;
    const double lost = best.log_likelihood - maximum->log_likelihood;
    if (lost < -kRealGain && (!end.better || maximum->log_likelihood > end.better->log_likelihood))
      end.better = maximum;
    if (lost < fall && position != inside[unknown]) {
      for (std::size_t j = 0; j < from.size(); ++j)
        trend[j] = (maximum->at[j] - inside[j]) / (position - inside[unknown]);
      inside = maximum->at;
    }
    return std::sqrt(std::max(lost, 0.0) / fall) - 1;
  };

  double near = centre;
  double near_excess = -1;
  for (double step = first_step; near != bound && std::abs(near - centre) < kFurthest;
       step = std::clamp(kProfileStepGrowth * step, -kLongestStride, kLongestStride)) {
    const double far = std::clamp(near + step, axis.low(), axis.high());
    const double far_excess = excess(far);
    if (far_excess < 0) {
      near = far;
      near_excess = far_excess;
      continue;
    }
    const auto close = [&](double a, double b) {
      return std::abs(a - b) <= kEndPrecision * std::abs(far - centre);
    };
    std::uintmax_t tries = kMostRootSteps;
    const auto [a, b] =
        near < far
            ? boost::math::tools::toms748_solve(excess, near, far, near_excess, far_excess, close, tries)
            : boost::math::tools::toms748_solve(excess, far, near, far_excess, near_excess, close, tries);
    // A failure beyond the end does no harm, but one that passes for the end does.
    solved = true;
    excess(near < far ? b : a);
    if (solved) end.position = (a + b) / 2;
    return end;
  }
  end.position = bound;
  return end;
}

}  // namespace fmodc
