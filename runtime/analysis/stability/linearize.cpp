#include <algorithm>
#include <cmath>
#include <random>

#include "runtime/analysis/evaluator.hpp"
#include "runtime/analysis/stability/kinks.hpp"
#include "runtime/analysis/stability/stability.hpp"

namespace fmodc {

Linearization linearize(VectorField& field, const Subsystem& system, const RestPoint& point) {
  const std::size_t n = field.size();
  const FeasibleSide side(field, system.rates, system.laws, point);
  std::vector<Partial> partials = differentiate(field.graph, side.functions, field.states);
  std::vector<NodeId> entries;
  for (const Partial& partial : partials) entries.push_back(partial.node);
  const Vector values = Evaluator(field, entries)(point.state);
  const Ranges ranges = enclose(field.graph, entries, ranges_at(field, point));

  Matrix jacobian(n, Vector(n, 0));
  Matrix uncertainty = jacobian;
  for (std::size_t e = 0; e < partials.size(); ++e) {
    const Interval range = ranges.at(entries[e]);
    jacobian[partials[e].row][partials[e].column] = values[e];
    uncertainty[partials[e].row][partials[e].column] = range.high - range.low;
  }
  // Each law gives its pivot in terms of the other compartments.
  Indices kept = system.unknowns;
  for (const ConservationLaw& law : system.laws) {
    std::erase(kept, law.pivot);
    for (const std::size_t j : kept) {
      const double weight = law.weights[j].to_double();
      for (std::size_t i = 0; i < n && weight != 0; ++i) {
        jacobian[i][j] -= weight * jacobian[i][law.pivot];
        uncertainty[i][j] += std::abs(weight) * uncertainty[i][law.pivot];
      }
    }
  }
  Linearization local;
  local.neutral = point.free.size();
  for (const std::size_t j : point.free) {
    const bool inert = std::ranges::all_of(kept, [&](std::size_t i) { return jacobian[i][j] == 0; });
    if (inert) local.neutral -= std::erase(kept, j);
  }
  local.jacobian = submatrix(jacobian, kept);
  local.uncertainty = submatrix(uncertainty, kept);
  for (const std::size_t i : kept) local.operators.push_back(field.operators[i]);
  local.partials = std::move(partials);
  if (!side.settled.empty()) local.one_sided = kink_text(field, side.settled[0]);
  local.obstacle = side.obstacle(field, system.unknowns, point);
  if (!is_finite(local.jacobian) || !is_finite(local.uncertainty))
    local.obstacle = "the rates have no finite derivative";
  return local;
}

std::vector<Matrix> perturbed_copies(const Linearization& local) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> share(-8, 8);
  std::vector<Matrix> copies;
  for (int pair = 0; pair < (local.jacobian.size() > 20 ? 1 : 3); ++pair) {
    Matrix up = local.jacobian;
    Matrix down = local.jacobian;
    for (std::size_t i = 0; i < up.size(); ++i) {
      for (std::size_t j = 0; j < up.size(); ++j) {
        const double change = share(random) * local.uncertainty[i][j];
        up[i][j] += change;
        down[i][j] -= change;
      }
    }
    copies.insert(copies.end(), {up, down});
  }
  return copies;
}

}  // namespace fmodc
