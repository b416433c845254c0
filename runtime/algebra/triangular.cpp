#include "runtime/algebra/triangular.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace fmodc {
namespace {

using Polynomials = std::vector<Polynomial>;

struct Case {
  Polynomials unchecked;  // Equations that are not yet factored.
  Polynomials equations;  // Irreducible ones.
  Polynomials nonzero;    // Irreducible, and free of the unknowns of linear links.
  Branch branch;
  std::optional<Variable> eliminating;
};

class Splitter {
 public:
  explicit Splitter(std::span<const Variable> unknowns) : unknowns_(unknowns) {}

  std::vector<Branch> run(Case first, const Polynomials& nonzero) {
    if (std::ranges::all_of(nonzero, [&](const Polynomial& p) { return require_nonzero(first, p); }))
      pending_.push_back(std::move(first));
    while (!pending_.empty()) {
      Case current = std::move(pending_.back());
      pending_.pop_back();
      bool alive = true;
      while (alive && (alive = normalize(current)) && !current.equations.empty()) alive = eliminate(current);
      if (!alive) continue;
      for (const Variable v : unknowns_) {
        if (std::ranges::count(current.branch.links, v, &Branch::Link::unknown) == 0)
          current.branch.free.push_back(v);
      }
      finished_.push_back(std::move(current.branch));
    }
    return std::move(finished_);
  }

 private:
  bool is_unknown(Variable v) const { return std::ranges::count(unknowns_, v) > 0; }

  static bool has_one_sign(const std::vector<Monomial>& terms) {
    return std::ranges::all_of(
        terms, [&](const Monomial& term) { return term.coefficient.sign() == terms[0].coefficient.sign(); });
  }

  bool cannot_vanish(const Case& c, const Polynomial& p) const {
    if (std::ranges::none_of(p.variables(), [&](Variable v) { return is_unknown(v); }) ||
        std::ranges::count(c.nonzero, p) > 0)
      return true;
    const std::vector<Monomial> terms = p.terms();
    const auto positive = [&](const std::pair<Variable, int>& power) {
      return !is_unknown(power.first) || std::ranges::any_of(c.nonzero, [&](const Polynomial& q) {
        return q.length() == 1 && q.degree(power.first) > 0;
      });
    };
    return has_one_sign(terms) && std::ranges::any_of(terms, [&](const Monomial& term) {
             return std::ranges::all_of(term.powers, positive);
           });
  }

  // The factors of p that could be zero, simplest first.
  Polynomials live_factors(const Case& c, const Polynomial& p) const {
    Polynomials live;
    for (const auto& [factor, power] : p.factor().factors) {
      if (!cannot_vanish(c, factor)) live.push_back(factor);
    }
    std::ranges::stable_sort(live, {}, &Polynomial::length);
    return live;
  }

  bool require_nonzero(Case& c, const Polynomial& p) const {
    if (p.is_zero()) return false;
    for (const Polynomial& factor : live_factors(c, p)) {
      c.nonzero.push_back(factor);
      c.branch.nonzero.push_back(factor);
    }
    return true;
  }

  // Goes on with p not zero, and keeps the case p = 0 for later.
  void split_on(Case& c, const Polynomial& p) {
    p.ring().spend(static_cast<double>(200 + 10 * (c.equations.size() + c.unchecked.size())));
    Case other = c;
    other.unchecked.push_back(p);
    other.eliminating.reset();
    pending_.push_back(std::move(other));
    require_nonzero(c, p);
  }

  // Makes every equation irreducible. False if the case has no solution.
  bool normalize(Case& c) {
    while (!c.unchecked.empty()) {
      const Polynomial p = c.unchecked.back();
      c.unchecked.pop_back();
      if (p.is_zero()) continue;
      const Polynomials live = live_factors(c, p);
      if (live.empty()) return false;
      if (std::ranges::any_of(
              live, [&](const Polynomial& factor) { return std::ranges::count(c.equations, factor) > 0; }))
        continue;
      for (std::size_t i = 0; i + 1 < live.size(); ++i) split_on(c, live[i]);
      const std::vector<Monomial> terms = live.back().terms();
      if (terms.size() > 1 && has_one_sign(terms)) {
        // Terms of one sign can only sum to zero if each is zero.
        for (const Monomial& term : terms) c.unchecked.push_back(Polynomial::from(p.ring(), term));
      } else {
        c.equations.push_back(live.back());
      }
    }
    return std::ranges::none_of(c.equations, [&](const Polynomial& p) { return cannot_vanish(c, p); });
  }

  // The lowest degree wins, and then the simplest leading coefficient and equation.
  std::pair<std::size_t, Variable> choose_pivot(const Case& c) const {
    const bool continuing = c.eliminating && std::ranges::any_of(c.equations, [&](const Polynomial& p) {
                              return p.degree(*c.eliminating) > 0;
                            });
    std::pair<std::size_t, Variable> choice;
    std::optional<std::tuple<int, int, int, std::size_t, std::size_t>> best;
    for (std::size_t e = 0; e < c.equations.size(); ++e) {
      const Polynomial& p = c.equations[e];
      const std::vector<Variable> used = p.variables();
      const auto count_unknowns = [&](const std::vector<Variable>& list) {
        return static_cast<int>(std::ranges::count_if(list, [&](Variable v) { return is_unknown(v); }));
      };
      for (std::size_t rank = 0; rank < unknowns_.size(); ++rank) {
        const Variable v = unknowns_[rank];
        if (!std::ranges::binary_search(used, v) || (continuing && v != *c.eliminating)) continue;
        const int degree = p.degree(v);
        if (best && degree > std::get<0>(*best)) continue;
        const std::tuple cost{degree, count_unknowns(p.coefficient(v, degree).variables()),
                              count_unknowns(used), rank, p.length()};
        if (best && *best <= cost) continue;
        best = cost;
        choice = {e, v};
      }
    }
    return choice;
  }

  bool eliminate(Case& c) {
    const auto [index, v] = choose_pivot(c);
    const Polynomial pivot = c.equations[index];
    const int degree = pivot.degree(v);
    c.equations.erase(c.equations.begin() + static_cast<std::ptrdiff_t>(index));
    for (const Polynomial& factor : live_factors(c, pivot.coefficient(v, degree))) {
      c.unchecked = {pivot -
                     pivot.coefficient(v, degree) * Polynomial::from(pivot.ring(), {1, {{v, degree}}})};
      split_on(c, factor);
    }
    c.unchecked.clear();
    std::erase_if(c.equations, [&, v = v](const Polynomial& p) {
      if (p.degree(v) > 0) c.unchecked.push_back(p.pseudo_remainder(pivot, v));
      return p.degree(v) > 0;
    });
    c.eliminating = v;
    if (degree > 1 && !c.unchecked.empty()) {
      c.equations.push_back(pivot);
      return true;
    }
    c.branch.links.push_back({v, pivot});
    for (const Polynomial& p : std::exchange(c.nonzero, {})) {
      if (p.degree(v) <= 0) {
        c.nonzero.push_back(p);
      } else if (const Polynomial rest = p.pseudo_remainder(pivot, v);
                 degree == 1 ? !require_nonzero(c, rest) : rest.is_zero()) {
        return false;
      }
    }
    return true;
  }

  std::span<const Variable> unknowns_;
  std::vector<Case> pending_;
  std::vector<Branch> finished_;
};

}  // namespace

std::map<Variable, Fraction> Branch::explicit_values() const {
  std::map<Variable, Fraction> values;
  for (std::size_t i = links.size(); i-- > 0;) {
    const Link* const link = &links[i];
    if (link->equation.degree(link->unknown) != 1) continue;
    Fraction value =
        -Fraction(link->equation.coefficient(link->unknown, 0), link->equation.coefficient(link->unknown, 1));
    for (const auto& [v, known] : values) value = value.substitute(v, known);
    values.emplace(link->unknown, value);
  }
  return values;
}

std::vector<Branch> triangularize(Polynomials equations, const Polynomials& nonzero,
                                  std::span<const Variable> unknowns) {
  // The last is taken first, and short equations rule out the most cases.
  std::ranges::stable_sort(equations, std::greater<>(), &Polynomial::length);
  return Splitter(unknowns).run({std::move(equations), {}, {}, {}, {}}, nonzero);
}

}  // namespace fmodc
