#include "runtime/analysis/equilibria/search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "base/cancellation.hpp"
#include "runtime/schemes/adaptive.hpp"
#include "runtime/simulate/model_system.hpp"

namespace fmodc {
namespace {

std::vector<NodeId> finder_roots(const Subsystem& system, std::span<const Partial> partials) {
  std::vector<NodeId> roots = system.rates;
  for (const Partial& partial : partials) roots.push_back(partial.node);
  for (const ConservationLaw& law : system.laws) roots.push_back(law.total);
  return roots;
}

bool same_support(const Vector& a, const Vector& b) {
  return std::ranges::equal(a, b, [](double x, double y) { return (x == 0) == (y == 0); });
}

bool same_point(const Vector& a, const Vector& b) {
  return std::ranges::equal(a, b, [](double x, double y) { return std::abs(x - y) <= 1e-6 * std::abs(x); });
}

// A singular point is one of a family only if other solutions share its support. One is kept of each, and
// none of the points on its edge.
std::vector<RestPoint> without_repeats(const std::vector<RestPoint>& found) {
  std::vector<RestPoint> kept;
  for (RestPoint point : found) {
    const auto sibling = [&](const RestPoint& other) {
      return !other.free.empty() && same_support(point.state, other.state) &&
             !same_point(point.state, other.state);
    };
    if (std::ranges::count_if(found, sibling) < 2) point.free.clear();
    const auto repeats = [&](const RestPoint& other) {
      return same_point(point.state, other.state) || (!point.free.empty() && sibling(other));
    };
    if (std::ranges::none_of(kept, repeats)) kept.push_back(std::move(point));
  }
  const std::vector<RestPoint> all = kept;
  std::erase_if(kept, [&](const RestPoint& point) {
    return std::ranges::any_of(all, [&](const RestPoint& family) {
      return family.free.size() > point.free.size() &&
             std::ranges::equal(point.state, family.state,
                                [](double x, double y) { return x == 0 || y != 0; });
    });
  });
  return kept;
}

}  // namespace

RestFinder::RestFinder(VectorField& field, const Subsystem& system)
    : system_(system),
      partials_(differentiate(field.graph, system.rates, field.states)),
      evaluator_(field, finder_roots(system, partials_)),
      check_(field, system) {
  for (const ConservationLaw& law : system.laws) {
    laws_.emplace_back();
    for (const Rational& weight : law.weights) laws_.back().push_back(weight.to_double());
  }
}

std::optional<RestFinder::Linearization> RestFinder::linearize(const Vector& state, bool per_head) {
  const std::size_t n = state.size();
  const Vector values = evaluator_(state);
  Matrix jacobian(n, Vector(n, 0));
  for (std::size_t e = 0; e < partials_.size(); ++e)
    jacobian[partials_[e].row][partials_[e].column] = values[n + e];
  Linearization local;
  std::ranges::copy_if(system_.unknowns, std::back_inserter(local.support),
                       [&](std::size_t i) { return state[i] > 0; });
  const auto add_row = [&](const Vector& slopes, double value, std::size_t own) {
    Vector row;
    for (const std::size_t j : local.support) row.push_back(slopes[j] * state[j] - (j == own ? value : 0));
    const double scale = largest_magnitude(row) + std::abs(value) + 1e-300;
    for (double& entry : row) entry /= scale;
    local.slopes.push_back(std::move(row));
    local.residual.push_back(-value / scale);
  };
  for (const std::size_t i : system_.unknowns) add_row(jacobian[i], values[i], per_head ? i : n);
  for (std::size_t l = 0; l < laws_.size(); ++l) {
    add_row(
        laws_[l],
        std::inner_product(state.begin(), state.end(), laws_[l].begin(), -values[n + partials_.size() + l]),
        n);
  }
  return is_finite(local.slopes) && is_finite({local.residual}) ? std::optional(std::move(local))
                                                                : std::nullopt;
}

std::optional<RestPoint> RestFinder::converge(Vector state, bool per_head) {
  const Vector start = state;
  for (int iteration = 0; iteration < 70; ++iteration) {
    const std::optional<Linearization> local = linearize(state, per_head && iteration < 25);
    if (!local) return std::nullopt;
    const LeastSquares step =
        local->support.empty() ? LeastSquares{} : least_squares(local->slopes, local->residual);
    const double step_size = largest_magnitude(step.solution);
    for (std::size_t k = 0; k < local->support.size(); ++k) {
      const std::size_t i = local->support[k];
      state[i] *= std::exp(std::clamp(step.solution[k], -2.0, 2.0));
      if (state[i] < 1e-14 * start[i]) state[i] = 0;
    }
    if (step_size > 1e-10) continue;
    if (largest_magnitude(local->residual) > 1e-9 || !check_.holds_at(state)) return std::nullopt;
    RestPoint point;
    point.state = std::move(state);
    for (const std::size_t k : step.free) point.free.push_back(local->support[k]);
    return point;
  }
  return std::nullopt;
}

std::vector<RestPoint> search_rest_points(VectorField& field, const Subsystem& system,
                                          const Vector& background, const RestPoint* known) {
  RestFinder finder(field, system);
  std::vector<RestPoint> found;
  const auto try_from = [&](const Vector& start, bool per_head) {
    if (std::optional<RestPoint> point = finder.converge(start, per_head)) found.push_back(std::move(*point));
  };
  if (known != nullptr) try_from(known->state, false);
  const Vector settled = settle(field, background);
  Vector start = background;
  for (const std::size_t i : system.unknowns) start[i] = std::max(settled[i], 0.0);
  try_from(start, false);

  const double size = std::max(
      {largest_magnitude(background), known != nullptr ? largest_magnitude(known->state) : 0, 1e-30});
  const auto n = static_cast<double>(system.unknowns.size());
  const int starts = static_cast<int>(std::clamp(4e5 / (n * n * (n + 10) + 1), 4.0, 300.0));
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit(0, 1);
  for (int attempt = 0; attempt < starts; ++attempt) {
    // Most starts are within a few decades of the model's own scale, and a third lie on the boundary.
    const double decades = attempt % 5 == 4 ? 12 : 3;
    const double empty_share = attempt % 3 == 2 ? unit(random) : 0;
    for (const std::size_t i : system.unknowns) {
      start[i] = unit(random) < empty_share
                     ? 0
                     : (attempt % 7 == 6 ? 1 : size) * std::pow(10.0, decades * (0.3 - unit(random)));
    }
    try_from(start, attempt % 2 == 0);
  }
  return without_repeats(found);
}

Vector settle(const VectorField& field, const Vector& start) {
  struct Last final : StepObserver {
    bool observe(const Step& step) override {
      stop_if_cancelled();
      state.assign(step.left.begin(), step.left.end());
      return --patience > 0;
    }
    Vector state;
    int patience = 1000;
  } last;
  last.state = start;
  ModelSystem system(field.model);
  system.bind(evaluate_constants(field.model.graph, field.settings));
  if (field.time) system.freeze_time(*field.time);
  AdaptiveSolver(system).solve({0, 1e9, std::vector<Operator>(start.size()), start, Vector(start.size(), 0)},
                               {1e-5, 1e-14 * largest_magnitude(start)}, last);
  return last.state;
}

}  // namespace fmodc
