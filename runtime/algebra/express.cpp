// From a rational function to the expression that a person would write.
#include <algorithm>
#include <map>

#include "compiler/operations.hpp"
#include "compiler/print.hpp"
#include "runtime/algebra/algebra.hpp"

namespace fmodc {
namespace {

using Summand = Graph::Summand;
using Summands = std::vector<Summand>;

// The digits after the point in a short exact decimal, if there is one.
std::optional<int> decimal_places(const Rational& value) {
  for (int places = 0; places <= 24; ++places) {
    if ((value * Rational(10).pow(places)).is_integer()) return places;
  }
  return std::nullopt;
}

class Writer {
 public:
  Writer(Algebra& algebra, std::span<const std::pair<Polynomial, NodeId>> names)
      : algebra_(algebra), graph_(algebra.graph()), names_(names) {}

  NodeId write(const Fraction& value) {
    if (value.is_constant()) return number_node(graph_, value.top().leading_coefficient());
    const NodeId factored = total({quotient(value.top().factor(), value.bottom().factor())});
    if (value.bottom().length() > 1 || value.bottom().is_constant() || value.top().length() > 12)
      return factored;
    // Over a single term, a sum of small quotients can be shorter than one large one.
    Summands parts;
    for (const Monomial& term : value.top().terms()) {
      const Fraction part(Polynomial::from(algebra_.ring(), term), value.bottom());
      parts.push_back(quotient(part.top().factor(), part.bottom().factor()));
    }
    return shorter(factored, total(parts));
  }

 private:
  struct Factor {
    NodeId base;
    int power;
    // Constants come first, then compartments, then functions and sums.
    std::tuple<int, std::uint32_t> place;
  };

  std::size_t size_of(NodeId id) const { return to_text(graph_, id).size(); }
  NodeId shorter(NodeId usual, NodeId other) const {
    return size_of(other) + 2 < size_of(usual) ? other : usual;
  }

  std::tuple<int, std::uint32_t> place_of(NodeId id) const {
    const Node node = graph_[id];
    if (node.op == Op::Parameter || node.op == Op::Pi) return {0, node.index};
    if (node.op == Op::Let) return {node.depends.constant() ? 1 : 3, node.index};
    if (is_leaf(node.op)) return {2, node.index};
    return {node.depends.constant() ? 4 : 5, static_cast<std::uint32_t>(size_of(id))};
  }

  NodeId product(const Rational& number, std::vector<Factor> factors) {
    std::ranges::stable_sort(factors, {}, &Factor::place);
    NodeId result = number_node(graph_, number);
    for (const Factor& factor : factors)
      result = graph_.make(Op::Multiply, result,
                           graph_.make(Op::Power, factor.base, graph_.integer(factor.power)));
    return result;
  }

  NodeId total(Summands parts) {
    std::stable_partition(parts.begin(), parts.end(), [](const Summand& part) { return !part.subtracted; });
    return graph_.sum(parts);
  }

  // Chooses the multiple of a factor that reads best, and moves the rest into `number`.
  Polynomial rescale(const Polynomial& base, int power, Rational& number) {
    const std::vector<Monomial> terms = base.terms();
    const auto digits = [&](const Rational& scale) {
      std::size_t count = 0;
      for (const Monomial& term : terms) {
        const Rational size = (term.coefficient * scale).abs();
        if (size == 1 && !term.powers.empty()) continue;
        count += (term.powers.empty() ? 0 : 3U) + (decimal_places(size) ? 0 : 20U) +
                 size_of(number_node(graph_, size));
      }
      return count;
    };
    Rational best = 1;
    // Whole numbers that came from decimals read best as decimals again.
    for (const Monomial& term : terms) {
      while (term.coefficient.abs() * best >= 100) best = best / 10;
    }
    const bool plain =
        std::ranges::all_of(terms, [](const Monomial& term) { return term.coefficient.abs() <= 4; });
    for (std::size_t i = 0; !plain && i < std::min<std::size_t>(terms.size(), 8); ++i) {
      const Rational scale = 1 / terms[i].coefficient.abs();
      if (digits(scale) <= digits(best)) best = scale;
    }
    const auto negatives =
        std::ranges::count_if(terms, [](const Monomial& term) { return term.coefficient.sign() < 0; });
    if (negatives == 1 && terms.size() == 2 ? terms[1].powers.empty() : 2 * negatives > std::ssize(terms))
      best = -best;
    number = number / best.pow(power);
    return base * best;
  }

  std::vector<std::pair<Polynomial, int>> rescale(const Factorization& parts, Rational& number) {
    std::vector<std::pair<Polynomial, int>> factors;
    number = parts.constant;
    for (const auto& [base, power] : parts.factors) factors.emplace_back(rescale(base, power, number), power);
    return factors;
  }

  Summand quotient(const Factorization& top, const Factorization& bottom) {
    Rational number;
    Rational divisor;
    std::array sides = {rescale(top, number), rescale(bottom, divisor)};
    number = number / divisor;
    // A minus sign goes into a difference, if there is one to take it.
    for (auto& side : sides) {
      for (auto& [base, power] : side) {
        const bool mixed = std::ranges::any_of(
            base.terms(), [](const Monomial& term) { return term.coefficient.sign() < 0; });
        if (number.sign() > 0 || power % 2 == 0 || !mixed) continue;
        base = base * Rational(-1);
        number = -number;
      }
    }
    // A lone sum takes the number in, so 0.3 * x + 0.2 stays as it is.
    if (sides[0].size() == 1 && sides[0][0].second == 1 && sides[0][0].first.length() > 1 &&
        !number.is_integer() && sides[1].empty()) {
      sides[0][0].first = sides[0][0].first * number.abs();
      number = number.sign();
    }
    std::array<std::vector<Factor>, 2> written;
    for (std::size_t side = 0; side < 2; ++side) {
      for (const auto& [base, power] : sides[side]) {
        const NodeId node = sum(base);
        written[side].push_back({node, power, place_of(node)});
      }
    }
    const Rational size = number.abs();
    const bool split = !decimal_places(size) || (size.denominator() <= 4 && !sides[1].empty());
    return {graph_.make(Op::Divide, product(split ? size.numerator() : size, written[0]),
                        product(split ? size.denominator() : 1, written[1])),
            number.sign() < 0};
  }

  NodeId sum(const Polynomial& p) {
    // A sum of abbreviated sums is written out, so that its like terms are collected.
    for (const Variable v : p.degree() == 1 && p.length() > 1 ? p.variables() : std::vector<Variable>()) {
      const Op op = graph_[algebra_.node(v)].op;
      if (op == Op::Add || op == Op::Subtract)
        return write(Fraction(p).substitute(v, algebra_.fraction(algebra_.node(v))));
    }
    const auto name = std::ranges::find(names_, p, &std::pair<Polynomial, NodeId>::first);
    return name != names_.end() ? name->second : total(summands(p));
  }

  // Term by term, or with the commonest variable drawn out if that is clearly shorter.
  Summands summands(const Polynomial& p) {
    constexpr std::size_t kMostTermsWritten = 300;
    if (p.length() > kMostTermsWritten) throw AlgebraLimit();
    Summands flat;
    std::map<Variable, int> uses;
    for (const Monomial& term : p.terms()) {
      std::vector<Factor> factors;
      for (const auto& [v, power] : term.powers) {
        factors.push_back({algebra_.node(v), power, place_of(algebra_.node(v))});
        ++uses[v];
      }
      const Summand part{product(term.coefficient.abs(), factors), term.coefficient.sign() < 0};
      flat.insert(factors.empty() ? flat.begin() : flat.end(), part);
    }
    const auto commonest = std::ranges::max_element(uses, {}, &std::pair<const Variable, int>::second);
    if (commonest == uses.end() || commonest->second < 2) return flat;
    const Polynomial without = p.coefficient(commonest->first, 0);
    if (without.is_zero()) return flat;
    Summands drawn = {quotient((p - without).factor(), {1, {}})};
    const Factorization rest = without.factor();
    if (rest.factors.size() > 1 && without.length() > 1) {
      drawn.push_back(quotient(rest, {1, {}}));
    } else {
      std::ranges::copy(summands(without), std::back_inserter(drawn));
    }
    return size_of(total(drawn)) + 2 < size_of(total(flat)) ? drawn : flat;
  }

  Algebra& algebra_;
  Graph& graph_;
  std::span<const std::pair<Polynomial, NodeId>> names_;
};

}  // namespace

NodeId number_node(Graph& graph, const Rational& value) {
  const std::optional<int> places = decimal_places(value);
  if (!places)
    return graph.make(Op::Divide, number_node(graph, value.numerator()),
                      number_node(graph, value.denominator()));
  const NodeId size =
      graph.decimal((value.abs() * Rational(10).pow(*places)).to_string() + "e-" + std::to_string(*places));
  if (size == NodeId::Invalid) throw AlgebraLimit();
  return value.sign() < 0 ? graph.make(Op::Negate, size) : size;
}

NodeId Algebra::express(const Fraction& value) { return Writer(*this, names_).write(value); }

}  // namespace fmodc
