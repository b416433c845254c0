#include "runtime/analysis/reproduction/disease_free.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runtime/analysis/equilibria/search.hpp"
#include "runtime/analysis/reproduction/infections.hpp"
#include "runtime/analysis/structure.hpp"

namespace fmodc {
namespace {

RestPoint settled_point(Study& study, const Subsystem& system, const Vector& start) {
  std::vector<RestPoint> points = find_rest_points(study, system, start).points;
  if (points.empty()) {
    throw UndefinedReproduction(
        "there is no disease-free equilibrium: without infection the other compartments never come to rest");
  }
  if (points.size() == 1 && points[0].free.empty()) return points[0];
  const Vector end = settle(study, start);
  const auto distance = [&](const RestPoint& point) {
    double sum = 0;
    for (const std::size_t i : system.unknowns) sum += std::abs(point.state[i] - end[i]);
    return sum;
  };
  if (std::ranges::all_of(points, [](const RestPoint& point) { return point.free.empty(); }))
    return std::ranges::min(points, {}, distance);
  Vector near = start;
  for (const std::size_t i : system.unknowns) near[i] = std::max(end[i], 0.0);
  std::optional<RestPoint> point = RestFinder(study, system).converge(near);
  if (!point)
    throw UndefinedReproduction(
        "the disease-free states form a family, and the model does not settle to one of them");
  return *point;
}

}  // namespace

DiseaseFree find_disease_free(Study& study) {
  if (std::ranges::none_of(study.model.compartments, &Compartment::infected)) {
    throw UndefinedReproduction(
        "the model does not say which compartments are infected; add a line such as `infected E, I`");
  }
  DiseaseFree result;
  Indices uninfected;
  std::vector<NodeId> nobody(study.size(), NodeId::Invalid);
  for (const std::size_t i : study.core.unknowns)
    (study.is_infected(i) ? result.infected : uninfected).push_back(i);
  for (std::size_t i = 0; i < study.size(); ++i) {
    if (study.is_infected(i)) nobody[i] = study.graph.integer(0);
  }
  if (result.infected.empty()) throw UndefinedReproduction("no rate depends on the infected compartments");
  result.new_infections = new_infection_rates(study);
  for (std::size_t i = 0; i < study.size(); ++i) {
    if (study.is_infected(i) || study.graph.is(result.new_infections[i], 0)) continue;
    throw UndefinedReproduction(
        fmt::format("an infection enters {}, which is not listed as infected", study.name(i)));
  }

  const std::vector<NodeId> start_nodes = start_without_infection(study, result.new_infections);
  Vector start;
  for (const NodeId node : start_nodes) start.push_back(study.value(node));
  result.system = make_subsystem(study, uninfected, study.substituted(study.rates, nobody), start_nodes);
  result.point = settled_point(study, result.system, start);
  for (const std::size_t i : result.infected) {
    const NodeId rate = result.system.rates[i];
    if (vanishes(study, rate) || study.value(rate, result.point.state) == 0) continue;
    throw UndefinedReproduction(fmt::format(
        "there is no disease-free equilibrium: with nobody infected, {} still changes at the rate {}",
        study.name(i), study.text(study.simplified(rate)).value_or("of its equation")));
  }
  return result;
}

}  // namespace fmodc
