#include "compiler/graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <charconv>
#include <cmath>
#include <unordered_set>

#include "base/diagnostic.hpp"
#include "base/limits.hpp"
#include "compiler/accurate_forms.hpp"
#include "compiler/operations.hpp"

namespace fmodc {
namespace {

// Sums and products of whole numbers below this are exact in a double.
constexpr double kLargestFolded = 1e15;

}  // namespace

Graph::Graph() { intern({Op::Invalid, 0, {.invalid = true}, 0, {}}); }

std::size_t Graph::Hash::operator()(const Node& node) const {
  std::size_t seed = boost::hash_range(node.operand.begin(), node.operand.end());
  boost::hash_combine(seed, node.op);
  boost::hash_combine(seed, node.index);
  return seed;
}

NodeId Graph::intern(Node node) {
  for (const NodeId operand : node.operands()) {
    const Dependence inner = (*this)[operand].depends;
    node.depends = {node.depends.state || inner.state, node.depends.time || inner.time,
                    node.depends.parameter || inner.parameter, node.depends.invalid || inner.invalid};
  }
  const auto [entry, added] = ids_.try_emplace(node, static_cast<NodeId>(nodes_.size()));
  if (added) nodes_.push_back(node);
  if (nodes_.size() > limits::kGraphNodes + auxiliaries_) {
    throw ModelError(
        Code::TooLarge, {},
        fmt::format("the model and its Jacobian pass the limit of {} operations", limits::kGraphNodes),
        "couple each compartment to fewer others; a constant total can be a parameter");
  }
  return entry->second;
}

NodeId Graph::number(std::string digits, int exponent) {
  auto key = std::pair(std::move(digits), exponent);
  if (const auto known = numbers_.find(key); known != numbers_.end()) return known->second;
  const std::string text = fmt::format("{}e{}", key.first, exponent);
  double value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc())
    return NodeId::Invalid;
  literals_.push_back({key.first, exponent, value});
  return numbers_[key] = intern({Op::Number, 0, {}, static_cast<std::uint32_t>(literals_.size() - 1), {}});
}

NodeId Graph::decimal(std::string_view text) {
  const std::size_t mark = std::min(text.find_first_of("eE"), text.size());
  std::string digits(text.substr(0, mark));
  std::int16_t written = 0;
  if (mark < text.size()) {
    const std::size_t first = mark + (text[mark + 1] == '+' ? 2 : 1);
    if (std::from_chars(&text[first], text.data() + text.size(), written).ec != std::errc())
      return NodeId::Invalid;
  }
  int exponent = written;
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exponent -= static_cast<int>(digits.size() - point);
  }
  digits.erase(0, digits.find_first_not_of('0'));
  if (digits.empty()) return number("0", 0);
  for (; digits.back() == '0'; ++exponent) digits.pop_back();
  return digits.size() > limits::kNumberDigits ? NodeId::Invalid : number(std::move(digits), exponent);
}

NodeId Graph::integer(std::int64_t value) {
  if (value == 0) return number("0", 0);
  int exponent = 0;
  for (; value % 10 == 0; ++exponent) value /= 10;
  return number(std::to_string(value), exponent);
}

NodeId Graph::real(double value) {
  const NodeId size = decimal(fmt::format("{}", std::abs(value)));
  return value < 0 ? make(Op::Negate, size) : size;
}

NodeId Graph::leaf(Op op, std::size_t index, const std::string& name) {
  const Dependence depends{.state = op == Op::State || op == Op::Equilibrium, .time = op == Op::Time};
  const NodeId id = intern({op, 0, depends, static_cast<std::uint32_t>(index), {}});
  names_.try_emplace(id, name);
  return id;
}

NodeId Graph::named(Op op, std::size_t index, const std::string& name, NodeId definition) {
  const NodeId id =
      intern({op, 1, {.parameter = op != Op::Let}, static_cast<std::uint32_t>(index), {definition}});
  names_.try_emplace(id, name);
  return id;
}

bool Graph::is_integer(NodeId id) const {
  return (*this)[id].op == Op::Number && literal(id).exponent >= 0 &&
         std::abs(literal(id).value) < kLargestFolded;
}

NodeId Graph::fold_product(Op op, NodeId a, NodeId b) {
  if (is(b, 1)) return a;
  if (is(b, -1)) return make(Op::Negate, a);
  if (is(a, 0) && !is(b, 0)) return a;
  if (op == Op::Divide) return NodeId::Invalid;
  if (is(a, 1) || is(b, 0)) return b;
  return is(a, -1) ? make(Op::Negate, b) : NodeId::Invalid;
}

NodeId Graph::add_series(Series series) {
  const NodeId which = integer(std::ssize(series_));
  const bool linear = series.linear;
  series_.push_back(std::make_shared<const Series>(std::move(series)));
  if (linear) series_.push_back(std::make_shared<const Series>(series_.back()->slopes()));
  return make(Op::Series, time(), make(Op::Piece, time(), which), which);
}

// At a given time a series is a plain number, which the exact algebra can use.
NodeId Graph::fold_series(Op op, NodeId time, NodeId which) {
  if ((*this)[time].op != Op::Number) return NodeId::Invalid;
  const Series& read = *series_[static_cast<std::size_t>(literal(which).value)];
  const double t = literal(time).value;
  return real(op == Op::Piece ? read.piece(t) : read.value(t, read.piece(t)));
}

NodeId Graph::fold(Op op, NodeId a, NodeId b, NodeId c) {
  if ((op == Op::Add || op == Op::Subtract || op == Op::Multiply) && is_integer(a) && is_integer(b)) {
    const double value = operation(op).evaluate(literal(a).value, literal(b).value, 0);
    if (std::abs(value) < kLargestFolded) return integer(static_cast<std::int64_t>(value));
  }
  switch (op) {
    case Op::Add:
      if (is(a, 0)) return b;
      if ((*this)[b].op == Op::Negate) return make(Op::Subtract, a, (*this)[b].operand[0]);
      return is(b, 0) ? a : NodeId::Invalid;
    case Op::Subtract:
      if (is(a, 0)) return make(Op::Negate, b);
      if ((*this)[b].op == Op::Negate) return make(Op::Add, a, (*this)[b].operand[0]);
      return is(b, 0) ? a : NodeId::Invalid;
    case Op::Multiply:
    case Op::Divide: return fold_product(op, a, b);
    case Op::Negate:
      if ((*this)[a].op == Op::Number && !is(a, 0)) {
        const Decimal& value = literal(a);
        return number(value.digits.front() == '-' ? value.digits.substr(1) : "-" + value.digits,
                      value.exponent);
      }
      if (is(a, 0)) return a;
      return (*this)[a].op == Op::Negate ? (*this)[a].operand[0] : NodeId::Invalid;
    case Op::Power:
      if (is(b, 0)) return integer(1);
      return is(b, 1) ? a : NodeId::Invalid;
    case Op::If:
      if (is_integer(a)) return is(a, 0) ? c : b;
      return b == c ? b : NodeId::Invalid;
    case Op::Piece: return fold_series(op, a, b);
    case Op::Series: return fold_series(op, a, c);
    default: return NodeId::Invalid;
  }
}

NodeId Graph::make(Op op, NodeId a, NodeId b, NodeId c) {
  // mod(a, b) = a - b floor(a / b). The floor is kept as a third operand, so that it is a switch like any
  // other.
  if (op == Op::Mod && c == NodeId::Invalid) c = make(Op::Floor, make(Op::Divide, a, b));
  Node node{op, operation(op).arity, {}, 0, {a, b, c}};
  if (std::ranges::any_of(node.operands(), [&](NodeId id) { return (*this)[id].depends.invalid; })) {
    return NodeId::Invalid;
  }
  const NodeId folded = fold(op, a, b, c);
  if (folded != NodeId::Invalid) return folded;
  if (is_one_of(op, Op::Add, Op::Subtract, Op::Power, Op::Log, Op::Log10)) {
    if (const auto known = ids_.find(node); known != ids_.end()) return known->second;
    node.computed_as = accurate_form(*this, node);
  }
  return intern(node);
}

NodeId Graph::auxiliary(Op op, NodeId a, NodeId b, NodeId c) {
  // An operation has no other use for its index.
  const Node node{op, operation(op).arity, {}, 1, {a, b, c}};
  if (!ids_.contains(node)) ++auxiliaries_;
  return intern(node);
}

NodeId Graph::sum(std::span<const Summand> terms) {
  constexpr std::size_t kLongestChain = 32;
  if (terms.size() > kLongestChain) {
    const NodeId first = sum(terms.first(terms.size() / 2));
    return make(Op::Add, first, sum(terms.subspan(terms.size() / 2)));
  }
  NodeId total = integer(0);
  for (const Summand& term : terms) total = make(term.subtracted ? Op::Subtract : Op::Add, total, term.node);
  return total;
}

std::vector<NodeId> Graph::reachable(std::span<const NodeId> roots) const {
  // A set of flags as large as the graph would make many small walks quadratic.
  std::unordered_set<NodeId> seen;
  std::vector<NodeId> found;
  const auto visit = [&](NodeId id) {
    if (seen.insert(id).second) found.push_back(id);
  };
  std::ranges::for_each(roots, visit);
  for (std::size_t next = 0; next != found.size();) {
    const Node node = (*this)[found[next++]];
    std::ranges::for_each(node.operands(), visit);
  }
  std::ranges::sort(found);
  return found;
}

std::vector<NodeId> Graph::substitute(std::span<const NodeId> roots,
                                      std::unordered_map<NodeId, NodeId> replacements) {
  const auto image = [&](NodeId id) {
    const auto entry = replacements.find(id);
    return entry == replacements.end() ? id : entry->second;
  };
  for (const NodeId id : reachable(roots)) {
    const Node node = (*this)[id];
    const std::array<NodeId, 3> operand = {image(node.operand[0]), image(node.operand[1]),
                                           image(node.operand[2])};
    if (replacements.contains(id) || operand == node.operand) continue;
    replacements[id] = is_name(node.op) ? operand[0] : make(node.op, operand[0], operand[1], operand[2]);
  }
  std::vector<NodeId> results;
  for (const NodeId root : roots) results.push_back(image(root));
  return results;
}

}  // namespace fmodc
