#include "runtime/analysis/proofs/well_posedness.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "compiler/operations.hpp"

namespace fmodc {
namespace {

constexpr double kNoBound = Interval::whole().high;

// The largest row sum of |J| over a box, by interval arithmetic. Infinite if a rate can jump inside it.
double lipschitz_constant(VectorField& field, std::span<const Interval> box) {
  Ranges ranges = pinned_ranges(field.pins);
  for (std::size_t i = 0; i < box.size(); ++i) ranges[field.states[i]] = box[i];
  ranges[field.graph.time()] = field.horizon;
  std::vector<NodeId> roots = field.timed_rates;
  for (const Partial& entry : field.timed_jacobian) roots.push_back(entry.node);
  ranges = enclose(field.graph, roots, std::move(ranges));
  for (const NodeId id : field.graph.reachable(field.timed_rates)) {
    if (is_switch(field.graph[id].op) && field.graph[id].depends.state && !ranges.at(id).is_point())
      return kNoBound;
  }
  Vector sums(field.size(), 0);
  for (const Partial& entry : field.timed_jacobian) sums[entry.row] += ranges.at(entry.node).magnitude();
  const bool defined = std::ranges::all_of(
      field.timed_rates, [&](NodeId rate) { return std::isfinite(ranges.at(rate).magnitude()); });
  return defined ? std::ranges::max(sums) * (1 + 1e-13) : kNoBound;
}

// The norm of f -> a w f + b I^k[w f] over a time T is local + memory × T^power.
struct Gain {
  explicit Gain(const Operator& op)
      : local(op.a > 0 && op.theta < 1 ? HUGE_VAL : op.a),
        memory(op.b * std::tgamma(op.theta + 1) / std::tgamma(op.theta + op.k)),
        power(op.k + op.theta - 1) {}

  double local, memory, power;
};

void add_contraction(WellPosedness::Lipschitz& result, const VectorField& field) {
  const double l = result.constant;
  const auto gain_over = [&](double time) {
    double largest = 0;
    for (const Operator& op : field.operators)
      largest = std::max(largest, Gain(op).local + Gain(op).memory * std::pow(time, Gain(op).power));
    return largest;
  };
  const auto ulam_hyers = [&](double time) {
    const double gain = gain_over(time);
    return gain * l < 1 ? std::optional(gain / (1 - gain * l)) : std::nullopt;
  };
  result.longest_horizon = kNoBound;
  for (const Operator& op : field.operators) {
    const Gain gain(op);
    const double room = std::isfinite(gain.local) ? std::max(0.0, 1 - gain.local * l) : 0;
    result.longest_horizon =
        std::min(result.longest_horizon, room > 0 ? std::pow(room / (gain.memory * l), 1 / gain.power) : 0);
  }
  if (result.longest_horizon > 0) result.ulam_hyers_half_way = ulam_hyers(result.longest_horizon / 2);
  if (!field.model.time) return;
  result.horizon = field.horizon.high - field.horizon.low;
  if (std::isfinite(gain_over(*result.horizon))) result.contraction = gain_over(*result.horizon) * l;
  result.ulam_hyers = ulam_hyers(*result.horizon);
}

std::string contraction_detail(const WellPosedness::Lipschitz& found, const VectorField& field,
                               bool invariant) {
  const std::string caveat =
      "The condition is only sufficient: where it fails, nothing is proved either way.";
  const std::string scope = invariant ? "" : ", for as long as it stays in the region";
  if (std::ranges::any_of(field.operators,
                          [](const Operator& op) { return !std::isfinite(Gain(op).local); })) {
    return "With a fractal dimension the local term has no bound at the start, so the contraction argument "
           "covers no time at all. " +
           caveat;
  }
  if (found.longest_horizon == 0)
    return "The local term alone makes the contraction constant 1 or more, so the argument covers no time at "
           "all. " +
           caveat;
  if (found.ulam_hyers)
    return "The contraction constant is below 1, so over the whole run the solution is unique and Ulam-Hyers "
           "stable" +
           scope + ".";
  if (!std::isfinite(found.longest_horizon))
    return "The rates do not depend on the state, so the solution is unique.";
  return fmt::format("The solution is unique and Ulam-Hyers stable up to a time of {:.6g}{}. {}",
                     found.longest_horizon, scope, caveat);
}

void add_lipschitz(WellPosedness& result, VectorField& field) {
  double size = 0;
  for (const double x : field.initial) size += std::abs(x);
  const bool enclosed =
      result.bound && result.positivity.verdict == Verdict::Proved && std::ranges::min(field.initial) >= 0;
  const double top = enclosed ? std::max(result.bound->value, size) : 2 * (size > 0 ? size : 1);
  // A total in a denominator has no bound near the origin, so the later boxes keep away from it.
  for (const int attempt : {0, 1, 2}) {
    std::vector<Interval> box;
    for (const double x : field.initial) {
      const double low = attempt == 0 ? std::min(0.0, 2 * x) : x - std::abs(x) / 2;
      box.push_back(attempt == 2 ? Interval{x - std::abs(x) / 100, x + std::abs(x) / 100 + 1e-4 * top}
                                 : Interval{low, top});
    }
    const double constant = lipschitz_constant(field, box);
    if (!std::isfinite(constant)) continue;
    result.lipschitz = WellPosedness::Lipschitz();
    result.lipschitz->constant = constant;
    result.lipschitz->region = std::move(box);
    add_contraction(*result.lipschitz, field);
    result.lipschitz_detail = contraction_detail(*result.lipschitz, field, enclosed && attempt == 0);
    return;
  }
  result.lipschitz_detail =
      "No Lipschitz constant was found near the initial state: a rate jumps or has an unbounded slope there. "
      "That proves nothing against uniqueness.";
}

}  // namespace

WellPosedness judge_well_posedness(VectorField& field, const std::optional<TotalBound>& bound) {
  WellPosedness result;
  result.faces = judge_faces(field, {});
  result.positivity = judge_positivity(field, result.faces);

  const Weights weights = total_weights(field);
  const NodeId total = field.weighted_sum(weights, field.states);
  result.total = total;
  result.total_rate = field.if_readable(field.simplified(field.weighted_sum(weights, field.timed_rates)));
  result.initial_total = field.value(total, field.initial);
  result.bound_detail = "No bound on the total was found. That does not show it to be unbounded.";
  if (bound) {
    result.bound = {bound->limit(field).to_double(), field.if_readable(bound->formula)};
    result.initial_inside =
        result.initial_total <= result.bound->value * (1 + 1e-15) && std::ranges::min(field.initial) >= 0;
    result.bound_detail = bound->decay.sign() == 0
                              ? "The total never rises above its initial value"
                              : fmt::format(
                                    "The total's rate is at most {:.8g} - {:.8g} * total, so the region "
                                    "under the bound is invariant and attracts",
                                    bound->inflow.to_double(), bound->decay.to_double());
    result.bound_detail +=
        result.positivity.verdict == Verdict::Proved ? "." : ", as long as no compartment is negative.";
  }
  add_lipschitz(result, field);
  return result;
}

}  // namespace fmodc
