#include "runtime/analysis/proofs/well_posedness.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "compiler/operations.hpp"

namespace fmodc {
namespace {

constexpr double kNoBound = Interval::whole().high;

// The largest row sum of |J| over a box, by interval arithmetic. Infinite if a rate can jump inside it.
double lipschitz_constant(Study& study, std::span<const Interval> box) {
  Ranges ranges = pinned_ranges(study.pins);
  for (std::size_t i = 0; i < box.size(); ++i) ranges[study.states[i]] = box[i];
  ranges[study.graph.time()] = study.horizon;
  std::vector<NodeId> roots = study.model.rates();
  for (const Partial& entry : study.model.jacobian) roots.push_back(entry.node);
  ranges = enclose(study.graph, roots, std::move(ranges));
  for (const Tape::Switch& condition : study.model.rate_tape.switches) {
    if (condition.on_state && !ranges.at(condition.node).is_point()) return kNoBound;
  }
  Vector sums(study.size(), 0);
  for (const Partial& entry : study.model.jacobian) sums[entry.row] += ranges.at(entry.node).magnitude();
  const bool defined = std::ranges::all_of(
      study.model.rates(), [&](NodeId rate) { return std::isfinite(ranges.at(rate).magnitude()); });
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

void add_contraction(WellPosedness::Lipschitz& result, const Study& study) {
  const double l = result.constant;
  const auto gain_over = [&](double time) {
    double largest = 0;
    for (const Operator& op : study.operators)
      largest = std::max(largest, Gain(op).local + Gain(op).memory * std::pow(time, Gain(op).power));
    return largest;
  };
  const auto ulam_hyers = [&](double time) {
    const double gain = gain_over(time);
    return gain * l < 1 ? std::optional(gain / (1 - gain * l)) : std::nullopt;
  };
  result.longest_horizon = kNoBound;
  for (const Operator& op : study.operators) {
    const Gain gain(op);
    const double room = std::isfinite(gain.local) ? std::max(0.0, 1 - gain.local * l) : 0;
    result.longest_horizon =
        std::min(result.longest_horizon, room > 0 ? std::pow(room / (gain.memory * l), 1 / gain.power) : 0);
  }
  if (result.longest_horizon > 0) result.ulam_hyers_half_way = ulam_hyers(result.longest_horizon / 2);
  if (!study.model.time) return;
  result.horizon = study.horizon.high - study.horizon.low;
  if (std::isfinite(gain_over(*result.horizon))) result.contraction = gain_over(*result.horizon) * l;
  result.ulam_hyers = ulam_hyers(*result.horizon);
}

std::string contraction_detail(const WellPosedness::Lipschitz& found, const Study& study, bool invariant) {
  const std::string caveat =
      "The condition is only sufficient: where it fails, nothing is proved either way.";
  const std::string scope = invariant ? "" : ", for as long as it stays in the region";
  if (std::ranges::any_of(study.operators,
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

void add_lipschitz(WellPosedness& result, Study& study) {
  double size = 0;
  for (const double x : study.initial) size += std::abs(x);
  const bool enclosed =
      result.bound && result.positivity.verdict == Verdict::Proved && std::ranges::min(study.initial) >= 0;
  const double top = enclosed ? std::max(result.bound->value, size) : 2 * (size > 0 ? size : 1);
  // A total in a denominator has no bound near the origin, so the later boxes keep away from it.
  for (const int attempt : {0, 1, 2}) {
    std::vector<Interval> box;
    for (const double x : study.initial) {
      const double low = attempt == 0 ? std::min(0.0, 2 * x) : x - std::abs(x) / 2;
      box.push_back(attempt == 2 ? Interval{x - std::abs(x) / 100, x + std::abs(x) / 100 + 1e-4 * top}
                                 : Interval{low, top});
    }
    const double constant = lipschitz_constant(study, box);
    if (!std::isfinite(constant)) continue;
    result.lipschitz = WellPosedness::Lipschitz();
    result.lipschitz->constant = constant;
    result.lipschitz->region = std::move(box);
    add_contraction(*result.lipschitz, study);
    result.lipschitz_detail = contraction_detail(*result.lipschitz, study, enclosed && attempt == 0);
    return;
  }
  result.lipschitz_detail =
      "No Lipschitz constant was found near the initial state: a rate jumps or has an unbounded slope there. "
      "That proves nothing against uniqueness.";
}

}  // namespace

WellPosedness judge_well_posedness(Study& study, const std::optional<TotalBound>& bound) {
  WellPosedness result;
  result.faces = judge_faces(study, {});
  result.positivity = judge_positivity(study, result.faces);

  const Weights weights = total_weights(study);
  const NodeId total = study.weighted_sum(weights, study.states);
  result.total = study.text(total, 100'000).value_or("");
  result.total_rate = study.text(study.simplified(study.weighted_sum(weights, study.model.rates())));
  result.initial_total = study.value(total, study.initial);
  result.bound_detail = "No bound on the total was found. That does not show it to be unbounded.";
  if (bound) {
    result.bound = {bound->limit(study).to_double(), study.text(bound->formula)};
    result.initial_inside =
        result.initial_total <= result.bound->value * (1 + 1e-15) && std::ranges::min(study.initial) >= 0;
    result.bound_detail = bound->decay.sign() == 0
                              ? "The total never rises above its initial value"
                              : fmt::format(
                                    "The total's rate is at most {:.8g} - {:.8g} * total, so the region "
                                    "under the bound is invariant and attracts",
                                    bound->inflow.to_double(), bound->decay.to_double());
    result.bound_detail +=
        result.positivity.verdict == Verdict::Proved ? "." : ", as long as no compartment is negative.";
  }
  add_lipschitz(result, study);
  return result;
}

}  // namespace fmodc
