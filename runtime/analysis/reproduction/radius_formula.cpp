#include <algorithm>
#include <cmath>

#include "compiler/term.hpp"
#include "runtime/analysis/reproduction/next_generation.hpp"

namespace fmodc {
namespace {

// The characteristic polynomial of F V^-1 on the compartments that receive new infections; the rest of its
// eigenvalues are 0. It is monic in `unknown`.
Fraction generation_polynomial(Algebra& algebra, std::span<const NodeId> entries, std::size_t size,
                               const Fraction& unknown, bool abbreviate) {
  const auto entry = [&](std::size_t e) {
    const Fraction value = algebra.fraction(entries[e]);
    return abbreviate ? algebra.abbreviate(value) : value;
  };
  FractionMatrix f;
  FractionMatrix v(size);
  FractionMatrix entering(size);
  for (std::size_t i = 0; i < size; ++i) {
    std::vector<Fraction> row;
    for (std::size_t j = 0; j < size; ++j) {
      row.push_back(entry(i * size + j));
      v[i].push_back(entry((size + i) * size + j));
    }
    if (std::ranges::all_of(row, &Fraction::is_zero)) continue;
    f.push_back(std::move(row));
    for (std::size_t j = 0; j < size; ++j) entering[j].push_back(algebra.constant(i == j ? 1 : 0));
  }
  if (f.empty()) return unknown;
  const FractionMatrix stay = solve_linear(v, entering);
  FractionMatrix generations(f.size(), std::vector(f.size(), algebra.constant(0)));
  for (std::size_t e = 0; e < f.size() * f.size(); ++e) {
    Fraction& sum = generations[e / f.size()][e % f.size()];
    for (std::size_t k = 0; k < size; ++k) sum = sum + f[e / f.size()][k] * stay[k][e % f.size()];
  }
  Fraction polynomial = algebra.constant(0);
  for (const Fraction& coefficient : characteristic_coefficients(generations))
    polynomial = polynomial * unknown + coefficient;
  return polynomial;
}

// The largest root of an irreducible factor, if it is quadratic or has only two terms.
NodeId largest_root(Algebra& algebra, const Polynomial& factor, Variable v) {
  const int degree = factor.degree(v);
  const auto monic = [&](int power) {
    return Fraction(factor.coefficient(v, power), factor.coefficient(v, degree));
  };
  const auto term = [&](const Fraction& value) { return Term{&algebra.graph(), algebra.express(value)}; };
  bool two_terms = true;
  for (int power = 1; power < degree; ++power) two_terms = two_terms && monic(power).is_zero();
  if (two_terms) {
    const Term product = term(-monic(0));
    return (degree == 2 ? product.apply(Op::Sqrt)
                        : product.apply(Op::Power, product.constant(1) / product.constant(degree)))
        .id;
  }
  if (degree > 2) return NodeId::Invalid;
  const Term trace = term(-monic(1));
  return ((trace + (squared(trace) + term(monic(0) * algebra.constant(-4))).apply(Op::Sqrt)) /
          trace.constant(2))
      .id;
}

RadiusFormula radius_with(VectorField& field, std::span<const NodeId> entries, std::size_t size,
                          const AlgebraOptions& options, bool abbreviate) {
  Graph& graph = field.graph;
  Algebra algebra(graph, field.pins, entries, options);
  const NodeId unknown = field.symbol("R0");
  const Variable v = algebra.variable(unknown);
  const Polynomial whole =
      generation_polynomial(algebra, entries, size, algebra.symbol(unknown), abbreviate).top();
  std::vector<NodeId> roots;
  Polynomial kept = algebra.constant(1).top();
  for (const auto& [factor, power] : whole.factor().factors) {
    if (factor.degree(v) <= 0 || factor.length() == 1) continue;
    roots.push_back(largest_root(algebra, factor, v));
    kept = kept * factor;
  }
  std::ranges::stable_sort(roots, {}, [&](NodeId root) { return field.text(root).value_or(""); });
  NodeId formula = roots.empty() ? graph.integer(0) : roots[0];
  for (std::size_t i = 1; i < roots.size(); ++i) formula = graph.make(Op::Max, formula, roots[i]);
  return {formula, formula == NodeId::Invalid ? algebra.express(kept) : NodeId::Invalid};
}

}  // namespace

RadiusFormula radius_formula(VectorField& field, std::span<const NodeId> entries, std::size_t size,
                             double value, bool drop_zero_parameters) {
  RadiusFormula best;
  const auto length = [&](NodeId node) {
    return field.text(node, 20'000).value_or(std::string(20'000, ' ')).size();
  };
  // Sums such as (gamma + mu) kept as symbols give products that read well; multiplied out, more may cancel.
  for (const bool abbreviate : {true, false}) {
    try {
      const RadiusFormula found = radius_with(
          field, entries, size, {.drop_zero_parameters = drop_zero_parameters, .budget = 1e6}, abbreviate);
      const bool right = std::abs(field.value(found.formula) - value) <= 1e-7 * value + 1e-300;
      if (right && length(found.formula) < length(best.formula)) best.formula = found.formula;
      if (length(found.polynomial) < length(best.polynomial)) best.polynomial = found.polynomial;
    } catch (const AlgebraLimit&) {
      // The value stands without a formula.
    }
  }
  if (best.formula != NodeId::Invalid) best.polynomial = NodeId::Invalid;
  return best;
}

}  // namespace fmodc
