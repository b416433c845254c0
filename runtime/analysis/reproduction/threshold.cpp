#include "runtime/analysis/reproduction/threshold.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runtime/analysis/stability/stability.hpp"

namespace fmodc {
namespace {

std::vector<bool> reached_from(const Indices& start, const std::vector<Indices>& links) {
  std::vector<bool> reached(links.size(), false);
  for (Indices pending = start; !pending.empty();) {
    const std::size_t i = pending.back();
    pending.pop_back();
    if (!reached[i]) std::ranges::copy(links[i], std::back_inserter(pending));
    reached[i] = true;
  }
  return reached;
}

}  // namespace

void require_no_other_carrier(VectorField& field, const DiseaseFree& free) {
  const std::vector<Partial> slopes =
      differentiate(field.graph, std::span(free.side.functions).first(field.size()), field.states);
  std::vector<NodeId> entries;
  for (const Partial& slope : slopes) entries.push_back(slope.node);
  const Ranges ranges = enclose(field.graph, entries, ranges_at(field, free.point));
  std::vector<Indices> effects(field.size());
  std::vector<Indices> causes(field.size());
  for (const Partial& slope : slopes) {
    const Interval range = ranges.at(slope.node);
    if (range.contains(0) && std::isfinite(range.magnitude())) continue;
    effects[slope.column].push_back(slope.row);
    causes[slope.row].push_back(slope.column);
  }
  const std::vector<bool> downstream = reached_from(free.infected, effects);
  const std::vector<bool> upstream = reached_from(free.infected, causes);
  Indices between;
  std::ranges::copy_if(free.system.unknowns, std::back_inserter(between),
                       [&](std::size_t i) { return downstream[i] && upstream[i]; });
  if (between.empty()) return;
  Indices carriers;
  std::ranges::copy_if(between, std::back_inserter(carriers),
                       [&](std::size_t i) { return free.point.state[i] == 0; });
  if (carriers.empty()) {
    throw UndefinedReproduction(
        fmt::format("the infected compartments respond to {} even when they are empty, as if a carrier were "
                    "written as a total less "
                    "the rest; give that carrier a compartment, and add it to the `infected` line",
                    field.names(between)));
  }
  throw UndefinedReproduction(fmt::format(
      "the infection also passes through {0}, which the `infected` line leaves out; add {0} to that line",
      field.names(carriers)));
}

void require_agreement_with_eigenvalues(VectorField& field, const DiseaseFree& free,
                                        double reproduction_number) {
  // Within these margins of the threshold, rounding could make the two disagree.
  constexpr double kNearOne = 1e-6;
  constexpr double kNearZero = 1e-7;  // Of the norm. A double eigenvalue keeps half its digits.
  if (std::abs(reproduction_number - 1) < kNearOne) return;
  const Linearization local = linearize(field, field.core, free.point);
  const Spectrum found = local.obstacle.empty() ? spectrum(local.jacobian) : Spectrum();
  if (found.values.empty()) return;
  const double margin = kNearZero * found.norm;
  const bool grows =
      std::ranges::any_of(found.values, [&](Complex z) { return z.imag() == 0 && z.real() > margin; });
  const bool decays = found.values.front().real() < -margin;
  if (reproduction_number > 1 ? !decays : !grows) return;
  throw UndefinedReproduction(
      fmt::format("F and V give {:.8g}, but the eigenvalues at the disease-free state show {}; check that "
                  "the `infected` line "
                  "lists every compartment that carries the infection",
                  reproduction_number, grows ? "growth" : "decay"));
}

}  // namespace fmodc
