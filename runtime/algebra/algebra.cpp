#include "runtime/algebra/algebra.hpp"

#include <algorithm>
#include <cmath>

#include "compiler/operations.hpp"

namespace fmodc {
namespace {

using Names = AlgebraOptions::Names;

// An upper bound, with room for abbreviations and for the unknown of a characteristic polynomial.
std::size_t count_variables(const Graph& graph, std::span<const NodeId> roots,
                            const AlgebraOptions& options) {
  std::size_t count = options.names == Names::Numbers ? 4 : 24;
  for (const NodeId id : graph.reachable(roots)) {
    const Node node = graph[id];
    const bool rational = node.op == Op::Number || is_arithmetic(node.op) ||
                          (node.op == Op::Power && graph.is_integer(node.operand[1]));
    const bool number = options.names == Names::Numbers && (node.depends.constant() || node.op == Op::Let);
    if (!number && (!rational || (options.opaque_division && node.op == Op::Divide))) ++count;
  }
  constexpr std::size_t kMostVariables = 1000;
  if (count > kMostVariables) throw AlgebraLimit();
  return count;
}

Rational value_of(const Fraction& constant) { return constant.top().leading_coefficient(); }

// The value of exp, log or a power, with all the digits of its own or its argument's distance from 1. As a
// double, exp(-1e-18) is 1, and 1 - exp(-1e-18) would be exactly 0.
Rational keeping_distance_from_one(Op op, const Rational& a, const Rational& b, double value) {
  // Further from 1, a double loses three digits of the distance at most.
  constexpr double kClose = 1e-3;
  if (op == Op::Exp && std::abs(a.to_double()) < kClose)
    return Rational::from_double(std::expm1(a.to_double())) + 1;
  const double excess = (a - 1).to_double();
  const double logarithm = std::abs(excess) < kClose ? std::log1p(excess) : std::log(a.to_double());
  if (op == Op::Log) return Rational::from_double(logarithm);
  const double exponent = b.to_double() * logarithm;
  if (op == Op::Power && std::abs(exponent) < kClose) return Rational::from_double(std::expm1(exponent)) + 1;
  const bool magnified = op == Op::Power && std::abs(excess) < kClose && std::isfinite(std::exp(exponent));
  return Rational::from_double(magnified ? std::exp(exponent) : value);
}

}  // namespace

Algebra::Algebra(Graph& graph, std::span<const Pin> pins, std::span<const NodeId> roots,
                 const AlgebraOptions& options)
    : graph_(&graph),
      pins_(pins),
      options_(options),
      ring_(count_variables(graph, roots, options), options.budget) {}

Variable Algebra::variable(NodeId node) {
  if (const auto entry = variables_.find(node); entry != variables_.end()) return entry->second;
  if (nodes_.size() == ring_.variables()) throw AlgebraLimit();
  nodes_.push_back(node);
  return variables_[node] = nodes_.size() - 1;
}

// The value of a node that is not opened further, if it is one.
std::optional<Fraction> Algebra::as_leaf(NodeId id) {
  const Node node = (*graph_)[id];
  const bool numbers = options_.names == Names::Numbers;
  if (node.op == Op::Invalid) throw AlgebraLimit();
  if (node.op == Op::Number)
    return constant(Rational::from_decimal(graph_->literal(id).digits, graph_->literal(id).exponent));
  if (node.op == Op::Pi && numbers) {
    rounded_ = true;
    return constant(Rational::from_double(value_at(*graph_, id, {})));
  }
  if (is_leaf(node.op)) return symbol(id);
  if (!is_name(node.op)) return std::nullopt;
  const auto pin = std::ranges::find(pins_, id, &Pin::node);
  if (pin != pins_.end() && (numbers || node.op == Op::Initial))
    return constant(Rational::from_double(pin->value));
  if (numbers || node.op == Op::Initial) return std::nullopt;
  if (!node.depends.constant()) return options_.keep_state_lets ? std::optional(symbol(id)) : std::nullopt;
  const bool basic =
      node.op == Op::Parameter && (pin != pins_.end() || !(*graph_)[node.operand[0]].depends.parameter);
  if (basic && options_.drop_zero_parameters && value_at(*graph_, id, pins_) == 0) return constant(0);
  return basic || options_.names == Names::Kept ? std::optional(symbol(id)) : std::nullopt;
}

Fraction Algebra::fraction(NodeId root) {
  std::vector<NodeId> pending = {root};
  while (!pending.empty()) {
    const NodeId id = pending.back();
    if (known_.contains(id)) {
      pending.pop_back();
    } else if (std::optional<Fraction> leaf = as_leaf(id)) {
      known_.emplace(id, std::move(*leaf));
    } else {
      const Node node = (*graph_)[id];
      std::span<const NodeId> needed = node.operands();
      // The branch that is not taken may be undefined.
      const auto condition = node.op == Op::If ? known_.find(needed[0]) : known_.end();
      const bool decided = condition != known_.end() && condition->second.is_constant();
      if (decided) needed = needed.subspan(condition->second.is_zero() ? 2 : 1, 1);
      const auto missing =
          std::ranges::find_if(needed, [&](NodeId operand) { return !known_.contains(operand); });
      if (missing != needed.end()) {
        pending.push_back(*missing);
      } else {
        known_.emplace(id, decided ? known_.at(needed[0]) : apply(id));
      }
    }
  }
  return known_.at(root);
}

Fraction Algebra::apply(NodeId id) {
  const Node node = (*graph_)[id];
  std::vector<Fraction> x;
  for (const NodeId operand : node.operands()) x.push_back(known_.at(operand));
  if (is_name(node.op)) {
    const bool nameable =
        options_.names == Names::Expanded && node.op != Op::Initial && node.depends.constant();
    if (nameable && x[0].top().length() > 1 && x[0].bottom().is_constant())
      names_.emplace_back(x[0].top(), id);
    return x[0];
  }
  switch (node.op) {
    case Op::Add: return x[0] + x[1];
    case Op::Subtract: return x[0] - x[1];
    case Op::Multiply: return x[0] * x[1];
    case Op::Negate: return -x[0];
    case Op::Mod: return x[0] - x[1] * x[2];
    case Op::Power: return power(x[0], x[1]);
    case Op::Divide:
      if (!options_.opaque_division || (*graph_)[node.operand[1]].depends.constant()) return x[0] / x[1];
      return x[0] * symbol(graph_->make(Op::Divide, graph_->integer(1), node.operand[1]));
    default: return opaque(node.op, x);
  }
}

Fraction Algebra::power(const Fraction& base, const Fraction& exponent) {
  constexpr int kHighestExpanded = 40;
  if (exponent.is_constant()) {
    const Rational n = value_of(exponent);
    if (n.is_integer() && n.abs() <= kHighestExpanded) return base.pow(static_cast<int>(n.to_double()));
    if (n * 2 == 1) return opaque(Op::Sqrt, {&base, 1});
  }
  if (base.is_constant() && value_of(base) == 1) return base;
  if (base.is_zero() && value_at(*graph_, express(exponent), pins_) > 0) return base;
  return opaque(Op::Power, std::array{base, exponent});
}

std::optional<Fraction> Algebra::fold_numbers(Op op, std::span<const Fraction> operands) {
  std::array<Rational, 3> exact;
  std::ranges::transform(operands, exact.begin(), value_of);
  const auto& [a, b, c] = exact;
  const auto evaluate = operation(op).evaluate;
  if (is_comparison(op)) return constant(static_cast<int>(evaluate((a - b).sign(), 0, 0)));
  if (op == Op::Floor) return constant(a.floor());
  if (op == Op::Ceil) return constant(-(-a).floor());
  if (op == Op::Abs) return constant(a.abs());
  if (op == Op::Min || op == Op::Max) return constant(op == Op::Min ? std::min(a, b) : std::max(a, b));
  const double value = evaluate(a.to_double(), b.to_double(), c.to_double());
  if (!std::isfinite(value)) throw AlgebraLimit();
  const Rational result = keeping_distance_from_one(op, a, b, value);
  // Such as exp(0), log(1) and sqrt(0.25).
  const bool small =
      std::ranges::all_of(exact, [](const Rational& x) { return x.is_integer() && x.abs() <= 4; });
  const bool is_exact = op == Op::Sqrt ? result * result == a : small && result.is_integer();
  if (!is_exact && options_.names != Names::Numbers) return std::nullopt;
  rounded_ = rounded_ || !is_exact;
  return constant(result);
}

Fraction Algebra::opaque(Op op, std::span<const Fraction> operands) {
  if (!reads_series(op) && std::ranges::all_of(operands, &Fraction::is_constant)) {
    if (std::optional<Fraction> number = fold_numbers(op, operands)) return *number;
  }
  // Equal arguments are written alike, so equal calls are one variable.
  std::array<NodeId, 3> arguments{};
  std::ranges::transform(operands, arguments.begin(),
                         [&](const Fraction& operand) { return express(operand); });
  if ((op == Op::Min || op == Op::Max) && arguments[1] < arguments[0]) std::swap(arguments[0], arguments[1]);
  const NodeId call = graph_->make(op, arguments[0], arguments[1], arguments[2]);
  return (*graph_)[call].op == op ? symbol(call) : fraction(call);
}

Fraction Algebra::abbreviate(const Fraction& value) {
  const auto shorten = [&](const Polynomial& p) {
    const Factorization parts = p.factor();
    Fraction product = constant(parts.constant);
    for (const auto& [base, power] : parts.factors) {
      // The sum is taken with the sign that makes it positive, as in 1 - p.
      const bool negative = base.length() > 1 && value_at(*graph_, express(base), pins_) < 0;
      const Fraction part = base.length() == 1 ? base : symbol(express(negative ? -Fraction(base) : base));
      product = product * (negative ? -part : part).pow(power);
    }
    return product;
  };
  return shorten(value.top()) / shorten(value.bottom());
}

bool Algebra::is_zero(const Fraction& value) {
  Polynomial rest = value.top();
  // An outer root has a later variable than the roots inside it.
  for (Variable v = nodes_.size(); v-- > 0;) {
    const Node root = (*graph_)[nodes_[v]];
    if (root.op != Op::Sqrt || rest.degree(v) < 2) continue;
    rest = rest.pseudo_remainder((symbol(nodes_[v]).pow(2) - fraction(root.operand[0])).top(), v);
  }
  return rest.is_zero();
}

}  // namespace fmodc
