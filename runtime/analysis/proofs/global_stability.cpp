#include <fmt/format.h>

#include <algorithm>

#include "runtime/analysis/proofs/findings.hpp"
#include "runtime/analysis/structure.hpp"

namespace fmodc {
namespace {

// The slopes of the infection-free rates, if those are linear.
std::optional<std::vector<Partial>> linear_slopes(VectorField& field, const Subsystem& system) {
  // A rate that is linear in pieces has no second derivative to give it away.
  for (const std::size_t i : system.unknowns) {
    if (has_kinks(field.graph, {&system.rates[i], 1})) return std::nullopt;
  }
  std::vector<Partial> slopes = differentiate(field.graph, system.rates, field.states);
  std::erase_if(slopes,
                [&](const Partial& slope) { return std::ranges::count(system.unknowns, slope.row) == 0; });
  for (Partial& slope : slopes) {
    for (const Partial& bend : differentiate(field.graph, {&slope.node, 1}, field.states)) {
      if (!vanishes(field, bend.node)) return std::nullopt;
    }
    slope.node = field.substituted(slope.node, std::vector(field.size(), field.graph.integer(1)));
  }
  return slopes;
}

// The largest set of uninfected compartments that infection can only drain, and that feed only on each other.
// Comparison with their linear infection-free system keeps each below its disease-free value.
Indices capped_compartments(VectorField& field, const Subsystem& system, std::span<const Partial> slopes,
                            const Region& region) {
  Indices capped;
  std::ranges::copy_if(system.unknowns, std::back_inserter(capped), [&](std::size_t i) {
    return prove_nonnegative(field, field.graph.make(Op::Subtract, system.rates[i], field.rates[i]), region);
  });
  for (bool changed = true; changed;) {
    changed = false;
    for (const Partial& slope : slopes) {
      const double value = slope.row == slope.column ? 0 : field.value(slope.node);
      if (value < 0 || (value > 0 && std::ranges::count(capped, slope.column) == 0))
        changed = std::erase(capped, slope.row) > 0 || changed;
    }
  }
  return capped;
}

// The first infected compartment whose rate is not shown to be at most its linearisation (F - V) x.
std::optional<std::size_t> first_unbounded_rate(VectorField& field, const DiseaseFree& free,
                                                std::span<const NodeId> state, const Region& region) {
  const std::vector<Partial> jacobian =
      differentiate(field.graph, std::span(free.side.functions).first(field.size()), field.states);
  for (const std::size_t i : free.infected) {
    std::vector<Graph::Summand> slack = {{field.rates[i], true}};
    for (const Partial& entry : jacobian) {
      if (entry.row != i || !field.is_infected(entry.column)) continue;
      slack.push_back(
          {field.graph.make(Op::Multiply, field.substituted(entry.node, state), field.states[entry.column])});
    }
    if (!prove_nonnegative(field, field.graph.sum(slack), region)) return i;
  }
  return std::nullopt;
}

}  // namespace

Judgement judge_global_stability(VectorField& field, const Findings& findings) {
  const Analysis& report = findings.report;
  const auto undecided = [](const std::string& why) {
    return Judgement{Verdict::Undecided, why + "; a sufficient condition that fails proves nothing"};
  };
  if (!report.reproduction_number) return {Verdict::Undecided, "R0 is undefined"};
  const double r0 = report.reproduction_number->quantity.value;
  if (std::ranges::count(report.equilibria, EquilibriumKind::Endemic, &Equilibrium::kind) > 0) {
    return {
        Verdict::Refuted,
        report.backward_bifurcation
            ? "an endemic equilibrium exists although R0 < 1, so lowering R0 below 1 need not end an outbreak"
            : "an endemic equilibrium exists"};
  }
  if (r0 > 1 + 1e-12) return {Verdict::Refuted, "R0 > 1, so a small infection grows"};
  if (r0 > 1 - 1e-12) return undecided("the comparison theorem needs R0 < 1");
  const std::optional<Operator> op = field.common_operator(field.core.unknowns);
  if (!op || op->k > 1 || op->theta < 1)
    return undecided(
        "the comparison theorem needs one operator, of order at most 1 and with no fractal dimension");
  if (report.well_posedness.positivity.verdict != Verdict::Proved)
    return undecided("the comparison theorem needs non-negative solutions, which were not proved");
  const DiseaseFree& free = *findings.disease_free;
  const std::optional<std::vector<NodeId>> state = free.point.exact_nodes(field.graph);
  if (!state) return undecided("the disease-free state is not known exactly");

  Region region = findings.feasible_region(field);
  const std::optional<std::vector<Partial>> slopes = linear_slopes(field, free.system);
  const Indices capped = slopes ? capped_compartments(field, free.system, *slopes, region) : Indices();
  std::string where = "in the feasible region";
  std::optional<std::size_t> unbounded = first_unbounded_rate(field, free, *state, region);
  if (unbounded && !capped.empty()) {
    region.upper.resize(field.size());
    for (const std::size_t i : capped) region.upper[i] = free.point.digits[i].value;
    where = fmt::format("in the invariant part of the feasible region with {} no higher than in that state",
                        field.names(capped));
    unbounded = first_unbounded_rate(field, free, *state, region);
  }
  if (unbounded)
    return undecided(fmt::format(
        "the rate of {} could not be shown to stay below its linearisation at the disease-free state",
        field.name(*unbounded)));
  const std::string argument = fmt::format(
      "{} the infected rates are at most (F - V) x, and R0 < 1, so by comparison the infection dies out",
      where);
  const auto settles = [](const Equilibrium& e) {
    return e.free.empty() && e.stability.verdict == Stability::Stable;
  };
  if (slopes && findings.bound && std::ranges::all_of(report.equilibria, settles)) {
    return {Verdict::Proved, argument + "; the rest is then a stable linear system"};
  }
  return {Verdict::Undecided,
          argument + "; but the other compartments were not shown to reach this one state"};
}

}  // namespace fmodc
