#include "runtime/algebra/back_substitution.hpp"

#include <algorithm>

#include "base/cancellation.hpp"

namespace fmodc {
namespace {

struct Evaluation {
  Rational value;
  bool exact = true;
  bool negligible = false;  // Zero, or below half the digits of its terms.
};

Evaluation evaluate_at(const Polynomial& p, const AlgebraicPoint& point) {
  Evaluation result;
  Rational size;
  for (const Monomial& term : p.terms()) {
    stop_if_cancelled();
    Rational product = term.coefficient;
    for (const auto& [v, power] : term.powers) {
      const RealRoot& x = point.at(v);
      result.exact = result.exact && x.exact;
      product = product * x.value.pow(power);
      if (!result.exact) product = product.rounded(kRootBits + 64);
    }
    result.value = result.value + product;
    size = size + product.abs();
  }
  result.negligible =
      result.value.sign() == 0 || (!result.exact && result.value.abs() < size.scaled(-kRootBits / 2));
  return result;
}

class BackSubstitution {
 public:
  explicit BackSubstitution(const Branch& branch) : branch_(branch) {}

  AlgebraicPoints run(const AlgebraicPoint& free_values) {
    extend(branch_.links.size(), free_values);
    return std::move(result_);
  }

 private:
  // Exact where it is zero: a negligible value is confirmed by reducing p to nothing with the links.
  Evaluation settle(const Polynomial& p, const AlgebraicPoint& point) {
    Evaluation found = evaluate_at(p, point);
    if (!found.negligible) return found;
    Polynomial rest = p;
    for (const Branch::Link& link : branch_.links) {
      if (!found.exact) rest = rest.pseudo_remainder(link.equation, link.unknown);
    }
    result_.certain = result_.certain && (found.exact || rest.is_zero());
    return {0, true, true};
  }

  void extend(std::size_t remaining, const AlgebraicPoint& point) {
    if (remaining == 0) {
      const auto vanishes = [&](const Polynomial& p) { return settle(p, point).negligible; };
      if (std::ranges::none_of(branch_.nonzero, vanishes)) result_.points.push_back(point);
      return;
    }
    const Variable v = branch_.links[remaining - 1].unknown;
    const Polynomial& equation = branch_.links[remaining - 1].equation;
    Polynomial single(equation.ring(), 0);
    bool exact = true;
    for (int power = equation.degree(v); power >= 0; --power) {
      const Evaluation coefficient = settle(equation.coefficient(v, power), point);
      if (coefficient.negligible && single.is_zero()) return;  // Another branch holds this case.
      single = single + Polynomial::from(equation.ring(), {coefficient.value, {{v, power}}});
      exact = exact && coefficient.exact;
    }
    // Rounded coefficients could split a double root in two, or lose it.
    if (!exact && single.degree() > 1) {
      for (const RealRoot& turn : nonnegative_roots(single.derivative(v), v)) {
        if (turn.value.sign() > 0 && evaluate_at(single, {{v, {turn.value, false}}}).negligible)
          result_.certain = false;
      }
    }
    for (const RealRoot& root : nonnegative_roots(single, v)) {
      AlgebraicPoint longer = point;
      longer[v] = exact || root.value.sign() == 0 ? root : RealRoot{root.value.rounded(kRootBits), false};
      extend(remaining - 1, longer);
    }
  }

  const Branch& branch_;
  AlgebraicPoints result_;
};

}  // namespace

AlgebraicPoints nonnegative_points(const Branch& branch, const AlgebraicPoint& free_values) {
  return BackSubstitution(branch).run(free_values);
}

bool lies_on(const Branch& branch, const AlgebraicPoint& point) {
  return std::ranges::all_of(
      branch.links, [&](const Branch::Link& link) { return evaluate_at(link.equation, point).negligible; });
}

}  // namespace fmodc
