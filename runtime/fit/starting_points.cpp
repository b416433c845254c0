#include "runtime/fit/starting_points.hpp"

#include <algorithm>
#include <cmath>

namespace fmodc {
namespace {

// One solve is far cheaper than a search, so each search starts from the best of a few points.
constexpr std::size_t kTriesPerStart = 4;
// The scan covers factors from 1e-10, for the population of the world, to 1e6.
constexpr int kLowestHalfDecade = -20;
constexpr int kHighestHalfDecade = 12;
// Without a bound, the sample reaches this far in coordinates: to about 30 times the model's own value.
constexpr double kUnboundedReach = 3.4;

void keep_better(std::optional<Candidate>& best, std::optional<Candidate> tried) {
  if (tried && (!best || tried->log_likelihood > best->log_likelihood)) best = std::move(tried);
}

// A rate is often wrong by a whole population, as when beta S I is meant as beta S I / N.
std::optional<Candidate> scan_magnitudes(const Vector& start, Objective& objective,
                                         const Precision& precision) {
  std::optional<Candidate> best = objective.evaluate(start, precision);
  for (std::size_t j = 0; j < start.size(); ++j) {
    const Coordinate& axis = objective.coordinates()[j];
    Vector at = best ? best->at : start;
    for (int half_decades = kLowestHalfDecade; half_decades <= kHighestHalfDecade; ++half_decades) {
      at[j] = axis.position(axis.value(start[j]) * std::pow(10, half_decades / 2.0));
      if (at[j] >= axis.low() && at[j] <= axis.high()) keep_better(best, objective.evaluate(at, precision));
    }
  }
  return best;
}

}  // namespace

StartingPoints::StartingPoints(const FitProblem& problem, const FitOptions& options)
    : given_(1),
      design_{{}, Design::Sample{kTriesPerStart * options.starts, options.seed}},
      size_(options.starts + options.further_starts.size()) {
  for (const Unknown& unknown : problem.unknowns) given_[0].push_back(unknown.start);
  given_.insert(given_.end(), options.further_starts.begin(), options.further_starts.end());
  for (std::size_t j = 0; j < problem.unknowns.size(); ++j) {
    const Coordinate axis(problem.unknowns[j]);
    for (Vector& start : given_) start[j] = std::clamp(axis.position(start[j]), axis.low(), axis.high());
    const auto reach = [&](double end) {
      return std::isfinite(end) ? end : given_[0][j] + std::copysign(kUnboundedReach, end);
    };
    design_.axes.push_back({"", NodeId::Invalid, {}, reach(axis.low()), reach(axis.high())});
  }
}

std::optional<Vector> StartingPoints::choose(std::size_t index, Objective& objective,
                                             const Precision& precision) const {
  if (index < given_.size()) return given_[index];
  std::optional<Candidate> best;
  if (index == given_.size()) best = scan_magnitudes(given_[0], objective, precision);
  for (std::size_t k = 0; k < kTriesPerStart && index > given_.size(); ++k) {
    Vector at;
    for (const Pin& pin : design_.pins((index - given_.size()) * kTriesPerStart + k)) at.push_back(pin.value);
    keep_better(best, objective.evaluate(at, precision));
  }
  return best ? std::optional(best->at) : std::nullopt;
}

}  // namespace fmodc
