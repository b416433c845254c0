#include "runtime/analysis/proofs/identity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "runtime/analysis/proofs/region.hpp"
#include "runtime/analysis/stability/kinks.hpp"

namespace fmodc {
namespace {

bool proved_equal(VectorField& field, const Identity& identity, const Identity::Sides& sides) {
  using Names = AlgebraOptions::Names;
  try {
    Algebra algebra(field.graph, field.pins, std::array{sides.actual, sides.claimed},
                    {.names = identity.at_current_values ? Names::Numbers : Names::Expanded,
                     .drop_zero_parameters = identity.drop_zero_parameters,
                     .budget = 2e6});
    const Fraction actual = algebra.fraction(sides.actual);
    const Fraction claimed = algebra.fraction(sides.claimed);
    // Square roots can be grouped in many ways; two positive numbers are equal if their squares are.
    const bool both_positive = field.value(sides.actual) > 0 && field.value(sides.claimed) > 0;
    return (algebra.is_zero(actual - claimed) ||
            (both_positive && algebra.is_zero(actual.pow(2) - claimed.pow(2)))) &&
           !algebra.rounded();
  } catch (const AlgebraLimit&) {
    return false;
  }
}

// Tries the initial state and then others, with the parameters as pinned.
std::optional<std::string> find_difference(VectorField& field, const Identity& identity,
                                           std::span<const Pin> pins) {
  std::mt19937 random(1);
  const double size =
      std::pow(10.0, std::floor(std::log10(std::max(std::ranges::max(field.initial), 1e-30))));
  for (const Identity::Sides& sides : identity.equations) {
    const NodeId difference = field.graph.make(Op::Subtract, sides.actual, sides.claimed);
    Witness point{field.initial, 0, 0};
    // An empty compartment may lie on a kink, where a derivative has no one value.
    if (has_kinks(field.graph, {&difference, 1})) std::ranges::replace(point.state, 0.0, size / 1000);
    for (int attempt = 0; attempt < (field.graph[difference].depends.state ? 12 : 1); ++attempt) {
      const Interval actual = enclose_at(field, sides.actual, pins, point);
      const Interval claimed = enclose_at(field, sides.claimed, pins, point);
      if (std::isfinite(actual.magnitude() + claimed.magnitude()) && !(actual - claimed).contains(0)) {
        const std::string where = witness_text(field, difference, point);
        const auto middle = [](Interval x) { return x.contains(0) ? 0 : (x.low + x.high) / 2; };
        return fmt::format("{}{} is {:.10g}, not {:.10g}", where.empty() ? "" : "at " + where + ", ",
                           sides.name, middle(actual), middle(claimed));
      }
      for (double& x : point.state)
        x = size * static_cast<double>(1 + random() % 40) / (attempt % 2 == 0 ? 10 : 1000);
    }
  }
  return std::nullopt;
}

// Changes one parameter at a time, and then all together.
std::optional<std::string> find_difference_nearby(VectorField& field, const Identity& identity) {
  std::vector<NodeId> roots;
  for (const Identity::Sides& sides : identity.equations)
    roots.insert(roots.end(), {sides.actual, sides.claimed});
  std::vector<std::vector<Pin>> changes(1);
  for (const NodeId id : field.graph.reachable(roots)) {
    if (field.graph[id].op != Op::Parameter || field.graph[field.graph[id].operand[0]].depends.parameter)
      continue;
    const double value = field.value(id);
    if (value == 0 && identity.drop_zero_parameters) continue;
    changes.back().push_back({id, value == 0 ? 0.1 : 0.9 * value});
    for (const double factor : {0.5, 2.0})
      changes.insert(changes.end() - 1, {{id, value == 0 ? 0.02 / factor : factor * value}});
  }
  for (std::vector<Pin>& pins : changes) {
    std::vector<std::string> words;
    for (const Pin& pin : pins)
      words.push_back(fmt::format("{} = {:.10g}", field.graph.name(pin.node), pin.value));
    std::ranges::copy(field.pins, std::back_inserter(pins));
    if (const auto difference = find_difference(field, identity, pins)) {
      return fmt::format("it agrees at the current values only: with {}, {}", list_words(words), *difference);
    }
  }
  return std::nullopt;
}

}  // namespace

Judgement judge_identity(VectorField& field, const Identity& identity) {
  if (const auto difference = find_difference(field, identity, field.pins))
    return {Verdict::Refuted, *difference};
  if (std::ranges::all_of(identity.equations, [&](const Identity::Sides& sides) {
        return proved_equal(field, identity, sides);
      })) {
    if (identity.at_current_values) return {Verdict::Proved, "exactly, at the current values"};
    if (!identity.drop_zero_parameters) return {Verdict::Proved, "exactly, for all parameter values"};
    return {Verdict::Proved,
            fmt::format("exactly, given that {} stay 0", list_words(field.zero_parameters(field.rates)))};
  }
  if (!identity.at_current_values) {
    if (const auto difference = find_difference_nearby(field, identity))
      return {Verdict::Refuted, *difference};
  }
  return {Verdict::Undecided,
          "no difference was found at the values tried, but the exact algebra could not show the two sides "
          "to be equal"};
}

}  // namespace fmodc
