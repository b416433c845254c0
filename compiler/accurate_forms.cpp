#include "compiler/accurate_forms.hpp"

#include <algorithm>
#include <cmath>

#include "compiler/operations.hpp"
#include "compiler/shapes.hpp"

namespace fmodc {
namespace {

// A ratio further than this from 1 loses one bit at most, so there the written form serves. It also keeps the
// other form away from infinities and from the logarithm of 0.
constexpr double kNearOne = 0.5;
// The power n magnifies the rounding of its base n times, which up to here is below any tolerance.
constexpr double kHighPower = 100;
// Powers of products of powers are followed this deep.
constexpr int kDeepestRatio = 3;

// A factor is "near one" if its shape gives the distance from 1, or its logarithm, without a subtraction:
// exp(x), 1 + x, K / (K + x), powers of these, and any power whose exponent can be tiny.
class AccurateForms {
 public:
  AccurateForms(Graph& graph, Shapes& shapes, const Node& written)
      : graph_(graph), shapes_(shapes), written_(written) {}

  // Where a parameter that it looked through is given a value, the result is `otherwise`, or else as written.
  NodeId find(NodeId otherwise = NodeId::Invalid) {
    NodeId form = NodeId::Invalid;
    if (is_one_of(written_.op, Op::Add, Op::Subtract)) form = of_sum();
    if (is_one_of(written_.op, Op::Log, Op::Log10)) form = of_logarithm();
    if (written_.op == Op::Power) form = of_power();
    if (form == NodeId::Invalid) return otherwise;
    form = make(Op::Add, form, graph_.integer(0));  // 1 - exp(0) is 0, not -0.
    std::vector<NodeId> assumed = shapes_.opened();
    std::ranges::sort(assumed);
    assumed.erase(std::unique(assumed.begin(), assumed.end()), assumed.end());
    for (const NodeId parameter : assumed) {
      const NodeId kept = make(Op::Equal, parameter, graph_[parameter].operand[0]);
      form = make(Op::If, kept, form, otherwise != NodeId::Invalid ? otherwise : as_written());
    }
    return form;
  }

  // Whether the form has the logarithm of a base of no known shape, such as a parameter.
  bool took_plain_base() const { return took_plain_base_; }

 private:
  using Part = Shapes::Part;
  using Parts = Shapes::Parts;
  using Product = Shapes::Product;

  NodeId make(Op op, NodeId a, NodeId b = {}, NodeId c = {}) { return graph_.auxiliary(op, a, b, c); }
  NodeId as_written() { return make(written_.op, written_.operand[0], written_.operand[1]); }
  NodeId signed_value(Part term) { return term.inverse ? make(Op::Negate, term.node) : term.node; }

  NodeId total(const Parts& terms) {
    NodeId sum = NodeId::Invalid;
    for (const Part term : terms)
      sum = sum == NodeId::Invalid ? signed_value(term)
                                   : make(term.inverse ? Op::Subtract : Op::Add, sum, term.node);
    return terms.empty() ? graph_.integer(0) : sum;
  }

  NodeId times(Part term, NodeId factor) {
    if (!graph_.is(term.node, 1) && !graph_.is(term.node, -1))
      return signed_value({make(Op::Multiply, term.node, factor), term.inverse});
    return signed_value({factor, shapes_.is_negative(term)});
  }

  NodeId if_close_to_one(NodeId value, NodeId close, NodeId otherwise) {
    const NodeId distance = make(Op::Abs, make(Op::Subtract, value, graph_.integer(1)));
    return make(Op::If, make(Op::Less, distance, graph_.real(kNearOne)), close, otherwise);
  }

  bool is_near_one(NodeId factor, int depth) {
    const Node node = graph_[factor];
    if (node.op == Op::Exp || shapes_.minus_one(factor) || shapes_.is_share(node)) return true;
    if (node.op == Op::Power) {
      const NodeId exponent = node.operand[1];
      if (graph_[exponent].op != Op::Number || std::abs(graph_.literal(exponent).value) < 1 / kHighPower)
        return true;
    }
    return is_one_of(node.op, Op::Power, Op::Sqrt) && depth < kDeepestRatio &&
           is_near_one(shapes_.factors({node.operand[0]}), depth + 1);
  }

  bool is_near_one(const Product& ratio, int depth = 0) {
    return !ratio.factors.empty() &&
           std::ranges::all_of(ratio.factors, [&](Part factor) { return is_near_one(factor.node, depth); });
  }

  // factor - 1, for a sum or a share; otherwise Invalid.
  NodeId rational_excess(NodeId factor) {
    if (const std::optional<Parts> rest = shapes_.minus_one(factor)) return total(*rest);
    const Node node = graph_[factor];
    if (!shapes_.is_share(node)) return NodeId::Invalid;
    return make(Op::Divide, total(*shapes_.difference(node.operand[0], node.operand[1])), node.operand[1]);
  }

  // log |factor|
  NodeId logarithm(NodeId factor, int depth) {
    const Node node = graph_[factor];
    if (node.op == Op::Exp) return node.operand[0];
    if (is_one_of(node.op, Op::Power, Op::Sqrt)) {
      const Product base = shapes_.factors({node.operand[0]});
      const bool shaped = depth < kDeepestRatio && is_near_one(base, depth + 1);
      took_plain_base_ = took_plain_base_ || !shaped;
      const NodeId inner =
          shaped ? logarithm(base, depth + 1) : make(Op::Log, make(Op::Abs, node.operand[0]));
      if (node.op == Op::Sqrt) return make(Op::Divide, inner, graph_.integer(2));
      const NodeId zero = graph_.integer(0);  // 0^0 is 1.
      return make(Op::If, make(Op::Equal, node.operand[1], zero), zero,
                  make(Op::Multiply, node.operand[1], inner));
    }
    return if_close_to_one(factor, make(Op::Log1p, rational_excess(factor)),
                           make(Op::Log, make(Op::Abs, factor)));
  }

  NodeId logarithm(const Product& ratio, int depth = 0) {
    Parts terms;
    for (const Part factor : ratio.factors) terms.push_back({logarithm(factor.node, depth), factor.inverse});
    return total(terms);
  }

  // ratio - 1, where the ratio is close to 1.
  NodeId excess(const Product& ratio) {
    const bool single = ratio.factors.size() == 1 && !ratio.factors[0].inverse;
    const NodeId rational = single ? rational_excess(ratio.factors[0].node) : NodeId::Invalid;
    return rational != NodeId::Invalid ? rational : make(Op::Expm1, logarithm(ratio));
  }

  // 1 + f or 1 - f, for a function f that has a formula for it at all arguments; otherwise Invalid.
  NodeId complement(const Node& f, bool subtracted) {
    const NodeId x = f.operand[0];
    if (is_one_of(f.op, Op::Tanh, Op::Erf)) {
      const NodeId outward = subtracted ? x : make(Op::Negate, x);
      if (f.op == Op::Erf) return make(Op::Erfc, outward);
      const NodeId rising = make(Op::Exp, make(Op::Add, outward, outward));
      return make(Op::Divide, graph_.integer(2), make(Op::Add, graph_.integer(1), rising));
    }
    if (!subtracted) return NodeId::Invalid;
    if (f.op == Op::Exp) return make(Op::Negate, make(Op::Expm1, x));
    if (is_one_of(f.op, Op::Cos, Op::Cosh)) {
      const NodeId half = make(f.op == Op::Cos ? Op::Sin : Op::Sinh, make(Op::Divide, x, graph_.integer(2)));
      return make(Op::Multiply, graph_.integer(f.op == Op::Cos ? 2 : -2), make(Op::Multiply, half, half));
    }
    if (f.op != Op::MittagLeffler || !graph_.is(f.operand[1], 1)) return NodeId::Invalid;
    // E(a, 1, z) = 1 + z E(a, 1 + a, z), from the series.
    const NodeId z = f.operand[2];
    const NodeId shifted = make(Op::MittagLeffler, x, make(Op::Add, f.operand[1], x), z);
    const NodeId whole = make(Op::MittagLeffler, x, f.operand[1], z);
    return if_close_to_one(whole, make(Op::Negate, make(Op::Multiply, z, shifted)),
                           make(Op::Subtract, f.operand[1], whole));
  }

  struct PairSum {
    NodeId value = NodeId::Invalid;
    bool everywhere = false;  // Otherwise it holds only where the two terms nearly cancel.
  };

  // c log(a) - c log(b) = c log(a / b), where a and b have a term in common.
  PairSum sum_of_logarithms(Part p, const Product& ratio) {
    if (!ratio.negative || ratio.factors.size() != 2 || ratio.factors[0].inverse || !ratio.factors[1].inverse)
      return {};
    const Node of_q = graph_[ratio.factors[0].node];
    const Node of_p = graph_[ratio.factors[1].node];
    if (of_p.op != Op::Log || of_q.op != Op::Log) return {};
    const std::optional<Parts> gap = shapes_.difference(of_p.operand[0], of_q.operand[0]);
    if (!gap) return {};
    // The multiplier c is p / log(a), which is undefined at a = 1, so it is made anew from p's factors.
    Product rest = shapes_.factors(p);
    const auto own = std::ranges::find_if(
        rest.factors, [&](Part one) { return one.node == ratio.factors[1].node && !one.inverse; });
    if (own == rest.factors.end()) return {};
    rest.factors.erase(own);
    NodeId value = if_close_to_one(make(Op::Divide, of_p.operand[0], of_q.operand[0]),
                                   make(Op::Log1p, make(Op::Divide, total(*gap), of_q.operand[0])),
                                   make(Op::Subtract, ratio.factors[1].node, ratio.factors[0].node));
    // It stays undefined where a and b are both negative.
    value = make(Op::Add, value,
                 make(Op::Multiply, graph_.integer(0),
                      make(Op::Sqrt, make(Op::Min, of_q.operand[0], graph_.integer(1)))));
    for (const Part factor : rest.factors) {
      value = make(factor.inverse ? Op::Divide : Op::Multiply, value, factor.node);
      rest.negative = rest.negative != shapes_.is_negative({factor.node});
    }
    return {signed_value({value, rest.negative}), true};
  }

  // p + q = p (1 + ratio)
  PairSum sum_of(Part p, const Product& ratio) {
    if (ratio.factors.size() == 1 && !ratio.factors[0].inverse) {
      const NodeId rest = complement(graph_[ratio.factors[0].node], ratio.negative);
      if (rest != NodeId::Invalid) return {times(p, rest), true};
    }
    if (ratio.negative && is_near_one(ratio)) return {times({p.node, !p.inverse}, excess(ratio))};
    return sum_of_logarithms(p, ratio);
  }

  // Removes the terms that cancel exactly. Each leaves 0 times itself behind, so that an undefined value
  // still shows, and a switch in it stays on the tape.
  Parts without_opposites(Parts terms) {
    Parts traces;
    for (std::size_t i = terms.size(); i-- > 0;) {
      const Part p = terms[i];
      const auto rest = terms.begin() + static_cast<std::ptrdiff_t>(i) + 1;
      const auto q = std::find_if(rest, terms.end(), [&](Part other) {
        return shapes_.same_size(p.node, other.node) && shapes_.is_negative(p) != shapes_.is_negative(other);
      });
      if (q == terms.end()) continue;
      if (!is_leaf(graph_[p.node].op)) traces.push_back({make(Op::Multiply, graph_.integer(0), p.node)});
      terms.erase(q);
      terms.erase(rest - 1);
    }
    terms.insert(terms.end(), traces.begin(), traces.end());
    return terms;
  }

  // Invalid unless the two terms can be added without cancellation.
  NodeId with_pair(Part p, Part q, Parts others) {
    Product ratio = shapes_.quotient(shapes_.factors(q), shapes_.factors(p));
    if (ratio.factors.size() == 1 && ratio.factors[0].inverse) {
      std::swap(p, q);
      ratio.factors[0].inverse = false;
    }
    const PairSum pair = sum_of(p, ratio);
    if (pair.value == NodeId::Invalid || (pair.everywhere && others.empty())) return pair.value;
    // Elsewhere the written order is kept, in which other terms may cancel exactly.
    const NodeId plain = others.empty() ? as_written() : total({p, q});
    const NodeId cancels = make(Op::Less, make(Op::Abs, plain),
                                make(Op::Multiply, graph_.real(kNearOne), make(Op::Abs, p.node)));
    others.push_back({pair.value});
    return make(Op::If, cancels, total(others), as_written());
  }

  // Most sums have no term that could be part of a pair, which this tells at little cost.
  bool may_pair(Part term) {
    const std::size_t known = shapes_.opened().size();
    const bool found = std::ranges::any_of(shapes_.factors(term).factors, [&](Part factor) {
      const Op op = graph_[factor.node].op;
      return is_function(op) || is_one_of(op, Op::Power, Op::Divide) || shapes_.minus_one(factor.node);
    });
    shapes_.forget_opened(known);
    return found;
  }

  // A pair within one operand was mended when that was made.
  NodeId of_sum() {
    Parts terms = shapes_.terms({written_.operand[0]});
    const std::size_t first = terms.size();
    for (const Part term : shapes_.terms({written_.operand[1], written_.op == Op::Subtract}))
      terms.push_back(term);
    if (const Parts left = without_opposites(terms); left.size() < terms.size()) return total(left);
    const std::size_t known = shapes_.opened().size();
    std::array<bool, Parts::static_capacity> promising{};
    std::ranges::transform(terms, promising.begin(), [&](Part term) { return may_pair(term); });
    for (std::size_t i = 0; i < first; ++i) {
      for (std::size_t j = first; j < terms.size(); ++j) {
        if (!promising[i] && !promising[j]) continue;
        Parts others;
        for (std::size_t k = terms.size(); k-- > 0;) {
          if (k != i && k != j) others.push_back(terms[k]);
        }
        const NodeId form = with_pair(terms[i], terms[j], others);
        if (form != NodeId::Invalid) return form;
        shapes_.forget_opened(known);
      }
    }
    return NodeId::Invalid;
  }

  NodeId of_logarithm() {
    const Product ratio = shapes_.factors({written_.operand[0]});
    if (!is_near_one(ratio)) return NodeId::Invalid;
    NodeId value = logarithm(ratio);
    if (written_.op == Op::Log10) value = make(Op::Divide, value, make(Op::Log, graph_.integer(10)));
    return if_close_to_one(written_.operand[0], value, as_written());
  }

  NodeId of_power() {
    const NodeId exponent = written_.operand[1];
    if (graph_[exponent].op == Op::Number && std::abs(graph_.literal(exponent).value) <= kHighPower)
      return NodeId::Invalid;
    const Product base = shapes_.factors({written_.operand[0]});
    if (!is_near_one(base)) return NodeId::Invalid;
    return if_close_to_one(written_.operand[0], make(Op::Exp, make(Op::Multiply, exponent, logarithm(base))),
                           as_written());
  }

  Graph& graph_;
  Shapes& shapes_;
  Node written_;
  bool took_plain_base_ = false;
};

}  // namespace

NodeId accurate_form(Graph& graph, const Node& operation) {
  // A form that needs a parameter's definition is lost in a run that gives it a value, so it comes second.
  Shapes closed(graph, false);
  AccurateForms first(graph, closed, operation);
  const NodeId form = first.find();
  if ((form != NodeId::Invalid && !first.took_plain_base()) || !closed.passed_parameter()) return form;
  Shapes open(graph, true);
  return AccurateForms(graph, open, operation).find(form);
}

}  // namespace fmodc
