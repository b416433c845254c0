#include "runtime/analysis/structure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/invariant.hpp"

namespace fmodc {
namespace {

AlgebraOptions at_current_values(bool opaque_division, double budget) {
  return {.names = AlgebraOptions::Names::Numbers, .opaque_division = opaque_division, .budget = budget};
}

Indices true_inputs(VectorField& field, NodeId rate) {
  try {
    Algebra algebra(field.graph, field.pins, {&rate, 1}, at_current_values(true, 2e5));
    Indices inputs;
    for (const Variable v : algebra.fraction(rate).variables())
      std::ranges::copy(field.compartments_in(algebra.node(v)), std::back_inserter(inputs));
    return inputs;
  } catch (const AlgebraLimit&) {
    return field.compartments_in(rate);
  }
}

void subtract_multiple(Weights& from, const Weights& other, const Rational& multiple) {
  for (std::size_t i = 0; i < from.size(); ++i) {
    if (other[i].sign() != 0) from[i] = from[i] - multiple * other[i];
  }
}

// Above order 1, y = y(0) + slope × t + I^k[f]. A sum whose rates cancel keeps the first two terms.
double drift_of(const Weights& weights, const Vector& slopes) {
  constexpr double kRounding = 1e-14;
  double sum = 0;
  double size = 0;
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    const double term = slopes[i] == 0 ? 0 : weights[i].to_double() * slopes[i];
    sum += term;
    size += std::abs(term);
  }
  return std::abs(sum) > kRounding * size ? sum : 0;
}

// Gaussian elimination on polynomials as vectors of coefficients.
class Dependencies {
 public:
  // Returns the combination that vanishes if `p` depends on those added before.
  std::optional<Weights> add(Polynomial p, Weights combination) {
    while (!p.is_zero()) {
      const Polynomial lead = p.leading_monomial();
      const auto row = std::ranges::find(rows_, lead, &Row::lead);
      if (row == rows_.end()) {
        rows_.push_back({lead, p, std::move(combination)});
        return std::nullopt;
      }
      const Rational multiple = p.leading_coefficient() / row->whole.leading_coefficient();
      p = p - row->whole * multiple;
      subtract_multiple(combination, row->combination, multiple);
    }
    return combination;
  }

 private:
  struct Row {
    Polynomial lead;
    Polynomial whole;
    Weights combination;
  };
  std::vector<Row> rows_;
};

// Each law found ends in the compartment just added, with weight 1, and involves no earlier law's last
// compartment. That makes these the pivots.
void find_relations(VectorField& field, Subsystem& system, bool opaque_division) {
  std::vector<NodeId> roots = system.rates;
  std::ranges::copy(field.states, std::back_inserter(roots));
  Algebra algebra(field.graph, field.pins, roots,
                  at_current_values(opaque_division, opaque_division ? 2e7 : 3e5));
  Polynomial common = algebra.constant(1).top();
  for (const std::size_t i : system.unknowns) {
    const Polynomial bottom = algebra.fraction(system.rates[i]).bottom();
    common = common * (bottom / common.gcd(bottom));
  }
  const Weights none(field.size());
  Dependencies up_to_linear;
  up_to_linear.add(common, none);
  for (const std::size_t i : system.unknowns)
    up_to_linear.add(common * algebra.symbol(field.states[i]).top(), none);
  std::vector<Dependencies> by_operator(field.size());
  for (const std::size_t i : system.unknowns) {
    const Fraction rate = algebra.fraction(system.rates[i]);
    const Polynomial cleared = rate.top() * (common / rate.bottom());
    Weights alone = none;
    alone[i] = 1;
    const auto group = static_cast<std::size_t>(std::ranges::find(field.operators, field.operators[i]) -
                                                field.operators.begin());
    if (auto law = by_operator[group].add(cleared, alone)) {
      FMODC_INVARIANT((*law)[i] == 1, "a law is solved for its pivot without dividing");
      system.laws.push_back({std::move(*law), i});
    } else if (auto sum = up_to_linear.add(cleared, alone); sum && *sum != alone) {
      system.linear_sums.push_back(std::move(*sum));
    }
  }
}

}  // namespace

Indices compartments_that_matter(VectorField& field) {
  std::vector<Indices> inputs;
  for (const NodeId rate : field.rates) inputs.push_back(true_inputs(field, rate));
  Indices kept(field.size());
  std::iota(kept.begin(), kept.end(), std::size_t{0});
  while (true) {
    std::vector<bool> used(field.size(), false);
    for (const std::size_t i : kept) {
      for (const std::size_t input : inputs[i]) used[input] = true;
    }
    if (std::erase_if(kept, [&](std::size_t i) { return !used[i]; }) == 0) return kept;
  }
}

Subsystem make_subsystem(VectorField& field, Indices unknowns, std::vector<NodeId> rates,
                         std::span<const NodeId> start, const Vector& slopes) {
  Subsystem system{std::move(unknowns), std::move(rates), {}, {}, {}};
  for (const bool opaque_division : {false, true}) {
    try {
      find_relations(field, system, opaque_division);
      for (ConservationLaw& law : system.laws) law.total = field.weighted_sum(law.weights, start);
      break;
    } catch (const AlgebraLimit&) {
      // A law that is missed shows as a family of equilibria or a zero eigenvalue, never as a wrong verdict.
      system.laws.clear();
      system.linear_sums.clear();
    }
  }
  const auto drifts = [&](const ConservationLaw& law) { return drift_of(law.weights, slopes) != 0; };
  for (const ConservationLaw& law : system.laws) {
    if (drifts(law)) system.drifting.push_back(law.weights);
  }
  std::erase_if(system.laws, drifts);
  return system;
}

std::string drift_text(VectorField& field, const Weights& weights, const Vector& slopes) {
  const double drift = drift_of(weights, slopes);
  if (drift == 0) return "";
  return fmt::format("the slopes change {} by {:.8g} in each unit of time",
                     field.text(field.weighted_sum(weights, field.states)).value_or("a total"), drift);
}

bool vanishes(VectorField& field, NodeId node) {
  try {
    Algebra algebra(field.graph, field.pins, {&node, 1}, at_current_values(false, 2e5));
    return algebra.is_zero(algebra.fraction(node));
  } catch (const AlgebraLimit&) {
    return false;
  }
}

Rational exact_value(VectorField& field, NodeId constant) {
  try {
    return Algebra(field.graph, field.pins, {&constant, 1}, {.names = AlgebraOptions::Names::Numbers})
        .fraction(constant)
        .top()
        .leading_coefficient();
  } catch (const AlgebraLimit&) {
    const double value = field.value(constant);
    return std::isfinite(value) ? Rational::from_double(value) : 0;
  }
}

}  // namespace fmodc
