#include "compiler/shapes.hpp"

#include <algorithm>
#include <cmath>

namespace fmodc {
namespace {

// A longer chain of names or signs is left closed, so that no file can make the search slow.
constexpr int kMostAliases = 16;

}  // namespace

NodeId Shapes::resolve(NodeId id) {
  for (int step = 0; step < kMostAliases; ++step) {
    const Node node = graph_[id];
    const bool formula = node.op == Op::Parameter &&
                         (graph_[node.operand[0]].op != Op::Number || graph_.is(node.operand[0], 1));
    passed_parameter_ = passed_parameter_ || formula;
    if (node.op != Op::Let && !(formula && opens_parameters_)) break;
    if (formula) opened_.push_back(id);
    id = node.operand[0];
  }
  return id;
}

// Each step adds one part at most, which bounds their number.
void Shapes::add_terms(Part term, bool open, int& steps, Parts& terms) {
  // A parameter that is a term stays one, so that its value is used as it is.
  const bool named = graph_[term.node].op == Op::Let || open;
  const std::size_t known = opened_.size();
  const NodeId id = named ? resolve(term.node) : term.node;
  const Node node = graph_[id];
  if (steps > 0 && node.op == Op::Negate)
    return add_terms({node.operand[0], !term.inverse}, open, --steps, terms);
  if (steps > 0 && is_sum(id) && (open || node.computed_as == NodeId::Invalid)) {
    --steps;
    add_terms({node.operand[1], term.inverse != (node.op == Op::Subtract)}, false, steps, terms);
    return add_terms({node.operand[0], term.inverse}, false, steps, terms);
  }
  terms.push_back({opened_.size() == known ? id : term.node, term.inverse});
  forget_opened(known);
}

Shapes::Parts Shapes::terms(Part sum, bool open) {
  Parts found;
  int steps = kMostParts - 1;
  add_terms(sum, open, steps, found);
  return found;
}

void Shapes::add_factors(Part factor, int& steps, Product& product) {
  const NodeId id = resolve(factor.node);
  const Node node = graph_[id];
  if (steps > 0 && node.op == Op::Negate) {
    product.negative = !product.negative;
    return add_factors({node.operand[0], factor.inverse}, --steps, product);
  }
  if (steps > 0 && (node.op == Op::Multiply || (node.op == Op::Divide && !is_share(node)))) {
    --steps;
    add_factors({node.operand[1], factor.inverse != (node.op == Op::Divide)}, steps, product);
    return add_factors({node.operand[0], factor.inverse}, steps, product);
  }
  product.negative = product.negative != is_negative({id});
  if (!graph_.is(id, 1) && !graph_.is(id, -1)) product.factors.push_back({id, factor.inverse});
}

Shapes::Product Shapes::factors(Part term) {
  Product product{{}, term.inverse};
  int steps = kMostParts - 1;
  add_factors({term.node}, steps, product);
  return product;
}

Shapes::Product Shapes::quotient(const Product& top, const Product& bottom) const {
  Product ratio{top.factors, top.negative != bottom.negative};
  for (const Part factor : bottom.factors) {
    const auto common = std::ranges::find_if(ratio.factors, [&](Part other) {
      return other.inverse == factor.inverse && same_size(other.node, factor.node);
    });
    if (common != ratio.factors.end()) {
      ratio.factors.erase(common);
    } else {
      ratio.factors.push_back({factor.node, !factor.inverse});
    }
  }
  return ratio;
}

std::optional<Shapes::Parts> Shapes::difference(NodeId a, NodeId b) {
  Parts rest = terms({a}, true);
  const Parts taken = terms({b, true}, true);
  const std::size_t count = rest.size() + taken.size();
  for (const Part term : taken) {
    const auto opposite = std::ranges::find_if(rest, [&](Part other) {
      return same_size(other.node, term.node) && is_negative(other) != is_negative(term);
    });
    if (opposite != rest.end()) {
      rest.erase(opposite);
    } else {
      rest.push_back(term);
    }
  }
  return rest.size() < count ? std::optional(rest) : std::nullopt;
}

std::optional<Shapes::Parts> Shapes::minus_one(NodeId a) {
  if (!is_sum(a)) return std::nullopt;
  Parts rest = terms({a}, true);
  const auto one =
      std::ranges::find_if(rest, [&](Part term) { return graph_.is(term.node, term.inverse ? -1 : 1); });
  if (one == rest.end()) return std::nullopt;
  rest.erase(one);
  return rest;
}

bool Shapes::is_share(const Node& node) {
  if (node.op != Op::Divide) return false;
  const std::size_t known = opened_.size();
  const bool shares = (is_sum(resolve(node.operand[0])) || is_sum(resolve(node.operand[1]))) &&
                      difference(node.operand[0], node.operand[1]);
  forget_opened(known);
  return shares;
}

bool Shapes::same_size(NodeId a, NodeId b) const {
  return a == b || (graph_[a].op == Op::Number && graph_[b].op == Op::Number &&
                    std::abs(graph_.literal(a).value) == std::abs(graph_.literal(b).value));
}

bool Shapes::is_negative(Part term) const {
  return term.inverse != (graph_[term.node].op == Op::Number && graph_.literal(term.node).value < 0);
}

}  // namespace fmodc
