#include "runtime/analysis/reproduction/disease_free.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runtime/analysis/equilibria/search.hpp"
#include "runtime/analysis/reproduction/infections.hpp"
#include "runtime/analysis/structure.hpp"

namespace fmodc {
namespace {

Vector slopes_without_infection(VectorField& field, std::span<const NodeId> new_infections) {
  if (std::ranges::all_of(field.slopes, [](double slope) { return slope == 0; })) return field.slopes;
  std::vector<NodeId> nodes;
  for (const double slope : field.slopes) nodes.push_back(field.graph.real(slope));
  Vector slopes;
  for (const NodeId node : without_infection(field, new_infections, nodes))
    slopes.push_back(exact_value(field, node).to_double());
  return slopes;
}

RestPoint settled_point(VectorField& field, const Subsystem& system, const Vector& start) {
  std::vector<RestPoint> points = find_rest_points(field, system, start).points;
  if (points.empty()) {
    throw UndefinedReproduction(
        "there is no disease-free equilibrium: without infection the other compartments never come to rest");
  }
  if (points.size() == 1 && points[0].free.empty()) return points[0];
  const Vector end = settle(field, start);
  const auto distance = [&](const RestPoint& point) {
    double sum = 0;
    for (const std::size_t i : system.unknowns) sum += std::abs(point.state[i] - end[i]);
    return sum;
  };
  if (std::ranges::all_of(points, [](const RestPoint& point) { return point.free.empty(); }))
    return std::ranges::min(points, {}, distance);
  Vector near = start;
  for (const std::size_t i : system.unknowns) near[i] = std::max(end[i], 0.0);
  std::optional<RestPoint> point = RestFinder(field, system).converge(near);
  if (!point)
    throw UndefinedReproduction(
        "the disease-free states form a family, and the model does not settle to one of them");
  return *point;
}

}  // namespace

DiseaseFree find_disease_free(VectorField& field) {
  if (std::ranges::none_of(field.model.compartments, &Compartment::infected)) {
    throw UndefinedReproduction(
        "the model does not say which compartments are infected; add a line such as `infected E, I`");
  }
  DiseaseFree result;
  Indices uninfected;
  std::vector<NodeId> nobody(field.size(), NodeId::Invalid);
  for (const std::size_t i : field.core.unknowns)
    (field.is_infected(i) ? result.infected : uninfected).push_back(i);
  for (std::size_t i = 0; i < field.size(); ++i) {
    if (field.is_infected(i)) nobody[i] = field.graph.integer(0);
  }
  if (result.infected.empty()) throw UndefinedReproduction("no rate depends on the infected compartments");
  result.new_infections = new_infection_rates(field);
  for (std::size_t i = 0; i < field.size(); ++i) {
    if (field.is_infected(i) || field.graph.is(result.new_infections[i], 0)) continue;
    throw UndefinedReproduction(
        fmt::format("an infection enters {}, which is not listed as infected", field.name(i)));
  }

  const std::vector<NodeId> start_nodes =
      without_infection(field, result.new_infections, field.initial_nodes);
  Vector start;
  for (const NodeId node : start_nodes) start.push_back(field.value(node));
  const Vector slopes = slopes_without_infection(field, result.new_infections);
  result.system =
      make_subsystem(field, uninfected, field.substituted(field.rates, nobody), start_nodes, slopes);
  if (!result.system.drifting.empty()) {
    throw UndefinedReproduction("there is no disease-free state to settle to: with nobody infected, " +
                                drift_text(field, result.system.drifting[0], slopes));
  }
  result.point = settled_point(field, result.system, start);
  for (const std::size_t i : result.infected) {
    const NodeId rate = result.system.rates[i];
    if (vanishes(field, rate) || field.value(rate, result.point.state) == 0) continue;
    throw UndefinedReproduction(fmt::format(
        "there is no disease-free equilibrium: with nobody infected, {} still changes at the rate {}",
        field.name(i), field.text(field.simplified(rate)).value_or("of its equation")));
  }
  std::vector<NodeId> functions = field.rates;
  std::ranges::copy(result.new_infections, std::back_inserter(functions));
  result.side = FeasibleSide(field, std::move(functions), field.core.laws, result.point);
  return result;
}

}  // namespace fmodc
