#include "runtime/analysis/proofs/invariance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace fmodc {
namespace {

// Reads a candidate off the total rate's constant, linear and square terms. It is proved afterwards.
std::optional<TotalBound> guess_bound(Study& study, NodeId rate) {
  std::vector<NodeId> roots = study.states;
  roots.push_back(rate);
  Algebra algebra(study.graph, study.pins, roots,
                  {.names = AlgebraOptions::Names::Numbers, .opaque_division = true, .budget = 4e6});
  Weights linear(study.size());
  Weights square(study.size());
  TotalBound bound{total_weights(study), 0, 0};
  Ranges known = pinned_ranges(study.pins);
  known[study.graph.time()] = {study.horizon.low, Interval::whole().high};
  for (const Monomial& term : algebra.fraction(rate).top().terms()) {
    Interval scale{1, 1};  // The range of the factors that depend on time alone.
    std::vector<std::pair<NodeId, int>> factors;
    for (const auto& [v, power] : term.powers) {
      const NodeId node = algebra.node(v);
      if (study.graph[node].depends.state) {
        factors.emplace_back(node, power);
      } else {
        const Interval range = enclose(study.graph, {&node, 1}, known).at(node);
        scale = scale * power_range(range, between(power, power));
      }
    }
    const double worst = term.coefficient.sign() > 0 ? scale.high : scale.low;
    if (!std::isfinite(worst)) return std::nullopt;
    const Rational coefficient = term.coefficient * Rational::from_double(worst);
    if (factors.empty()) bound.inflow = bound.inflow + coefficient;
    if (factors.size() != 1 || study.graph[factors[0].first].op != Op::State || factors[0].second > 2)
      continue;
    Rational& sum = (factors[0].second == 1 ? linear : square)[study.graph[factors[0].first].index];
    sum = sum + coefficient;
  }
  std::optional<Rational> decay;
  for (const std::size_t i : study.core.unknowns) {
    if (square[i].sign() >= 0 && (!decay || -linear[i] < *decay)) decay = -linear[i];
  }
  bound.decay = decay.value_or(std::ranges::max(linear).abs());
  // Logistic growth: c x - q x^2 <= (c + m)^2 / (4 q) - m x.
  for (const std::size_t i : study.core.unknowns) {
    const Rational slope = linear[i] + bound.decay;
    if (square[i].sign() < 0 && slope.sign() > 0)
      bound.inflow = bound.inflow - slope * slope / (4 * square[i]);
  }
  if (bound.inflow.sign() <= 0) bound = {bound.weights, 0, std::min<Rational>(bound.decay, 0)};
  return bound.decay.sign() > 0 || (bound.decay.sign() == 0 && bound.inflow.sign() == 0)
             ? std::optional(bound)
             : std::nullopt;
}

// The inflow over the slowest loss rate, if that is where the numbers came from.
NodeId bound_formula(Study& study, NodeId rate, const TotalBound& bound) {
  if (bound.decay.sign() == 0)
    return study.simplified(study.weighted_sum(bound.weights, study.initial_nodes));
  Graph& graph = study.graph;
  const NodeId plain = study.simplified(rate);
  const std::vector empty(study.size(), graph.integer(0));
  const double limit = bound.limit(study).to_double();
  NodeId best = NodeId::Invalid;
  for (const Partial& loss : differentiate(graph, {&plain, 1}, study.states)) {
    const NodeId quotient =
        study.substituted(graph.make(Op::Negate, graph.make(Op::Divide, plain, loss.node)), empty);
    if (!(std::abs(study.value(quotient) - limit) <= 1e-12 * limit)) continue;
    const NodeId formula = study.simplified(quotient);
    if (!study.text(best) || study.text(formula, study.text(best)->size())) best = formula;
  }
  return best;
}

}  // namespace

std::vector<WellPosedness::Face> judge_faces(Study& study, const Region& region) {
  std::vector<WellPosedness::Face> faces;
  for (std::size_t i = 0; i < study.size(); ++i) {
    const NodeId rate = study.graph.substitute(study.model.compartments[i].rate.node,
                                               {{study.states[i], study.graph.integer(0)}});
    WellPosedness::Face& face = faces.emplace_back();
    face.compartment = i;
    face.rate = study.text(study.simplified(rate));
    if (prove_nonnegative(study, rate, region)) {
      face.judgement = {Verdict::Proved, "never negative"};
    } else if (const std::optional<Witness> witness = find_negative(study, rate, region)) {
      const std::string where = witness_text(study, rate, *witness);
      face.judgement = {Verdict::Refuted, fmt::format("at {} = 0{}{} its rate is {:.6g}", study.name(i),
                                                      where.empty() ? "" : ", ", where, witness->value)};
    } else {
      face.judgement = {
          Verdict::Undecided,
          fmt::format(
              "the sign of the rate of {0} at {0} = 0 could not be proved, though no sample was negative",
              study.name(i))};
    }
  }
  return faces;
}

Judgement judge_positivity(const Study& study, std::span<const WellPosedness::Face> faces) {
  for (const Verdict verdict : {Verdict::Refuted, Verdict::Undecided}) {
    const auto face =
        std::ranges::find(faces, verdict, [](const WellPosedness::Face& f) { return f.judgement.verdict; });
    if (face == faces.end()) continue;
    return {verdict,
            verdict == Verdict::Refuted
                ? fmt::format("{} can go negative: {}", study.name(face->compartment), face->judgement.detail)
                : face->judgement.detail};
  }
  if (std::ranges::any_of(study.operators, [](const Operator& op) { return op.k > 1; })) {
    return {Verdict::Undecided,
            "no rate is negative on its face, but above order 1 a solution can overshoot zero all the same"};
  }
  return {Verdict::Proved,
          "no rate is negative where its own compartment is 0, so non-negative states stay non-negative"};
}

Rational TotalBound::limit(Study& study) const {
  return decay.sign() > 0 ? inflow / decay
                          : exact_value(study, study.weighted_sum(weights, study.initial_nodes));
}

Weights total_weights(const Study& study) {
  Weights weights(study.size());
  for (const std::size_t i : study.core.unknowns) weights[i] = 1;
  return weights;
}

std::optional<TotalBound> find_total_bound(Study& study) {
  const std::optional<Operator> op = study.common_operator(study.core.unknowns);
  if (!op || op->k > 1 || study.core.unknowns.empty()) return std::nullopt;
  Graph& graph = study.graph;
  const NodeId rate = study.weighted_sum(total_weights(study), study.model.rates());
  try {
    std::optional<TotalBound> bound = guess_bound(study, rate);
    if (!bound) return std::nullopt;
    const NodeId loss = graph.make(Op::Multiply, number_node(graph, bound->decay),
                                   study.weighted_sum(bound->weights, study.states));
    const NodeId slack =
        graph.make(Op::Subtract, number_node(graph, bound->inflow), graph.make(Op::Add, loss, rate));
    if (!prove_nonnegative(study, slack, {})) return std::nullopt;
    bound->formula = bound_formula(study, rate, *bound);
    return bound;
  } catch (const AlgebraLimit&) {
    return std::nullopt;
  }
}

}  // namespace fmodc
