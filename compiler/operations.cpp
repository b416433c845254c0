#include "compiler/operations.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <stdexcept>

#include "compiler/special_functions.hpp"

namespace fmodc {
namespace {

using Range = Interval;
using Rule = const ChainRule&;

template <double (*F)(double)>
double of_one(double a, double /*b*/, double /*c*/) {
  return F(a);
}

template <double (*F)(double)>
Range monotone(Range a, Range /*b*/, Range /*c*/) {
  return between(F(a.low), F(a.high));
}

// A comparison with NaN is NaN, so that no condition hides an undefined value.
double truth(bool holds, double a, double b) {
  if (std::isnan(a) || std::isnan(b)) return a + b;
  return holds ? 1 : 0;
}

double choose(double condition, double yes, double no) {
  if (std::isnan(condition)) return condition;
  return condition != 0 ? yes : no;
}

Range choose_range(Range condition, Range yes, Range no) {
  if (!condition.contains(0)) return yes;
  return condition.is_point() ? no : hull(yes, no);
}

Range equal_range(Range a, Range b) {
  return truth_range(a.is_point() && b.is_point() && a.low == b.low, a.high < b.low || b.high < a.low);
}

Range mittag_leffler_range(Range alpha, Range beta, Range z) {
  // The function increases on the whole line for alpha <= 1 and beta >= alpha, and for z >= 0 if beta > 0.
  const bool increasing = (alpha.low <= 1 && beta.low >= alpha.low) || (z.low >= 0 && beta.low > 0);
  if (!alpha.is_point() || !beta.is_point() || !(increasing || z.is_point())) return Range::whole();
  const Range ends =
      between(mittag_leffler(alpha.low, beta.low, z.low), mittag_leffler(alpha.low, beta.low, z.high));
  return ends * Range{1 - 1e-11, 1 + 1e-11};
}

Term power_rule(Rule x) {
  const Term by_base = x.b * x.a.apply(Op::Power, x.b - 1) * x.da;
  if (x.a.graph->is(x.db.id, 0)) return by_base;
  const Term by_exponent = x.self * x.a.apply(Op::Log) * x.db;
  if ((*x.a.graph)[x.a.id].depends.constant()) return by_exponent;
  const Term zero = x.a.constant(0);
  return by_base + x.a.apply(Op::Equal, zero).apply(Op::If, zero, by_exponent);
}

Term erf_rule(Rule x) {
  return 2 * (-squared(x.a)).apply(Op::Exp) * x.da / Term{x.a.graph, x.a.graph->pi()}.apply(Op::Sqrt);
}

Term mittag_leffler_rule(Rule x) {
  const auto with_beta = [&](Term beta) { return x.a.apply(Op::MittagLeffler, beta, x.c); };
  return (with_beta(x.a + (x.b - 1)) - (x.b - 1) * with_beta(x.a + x.b)) / x.a * x.dc;
}

// A linear series is followed in the list by its slopes.
Term series_rule(Rule x) {
  const Graph& graph = *x.c.graph;
  const bool linear = graph.series()[static_cast<std::size_t>(graph.literal(x.c.id).value)]->linear;
  return linear ? x.a.apply(Op::Series, x.b, x.c + 1) * x.da : x.a.constant(0);
}

// The parameters that a row does not need are left unnamed.
// NOLINTBEGIN(readability-named-parameter)
constexpr auto kOperations = std::to_array<Operation>({
    {Op::Add, "+", 2, [](double a, double b, double) { return a + b; },
     [](Range a, Range b, Range) { return a + b; }, [](Rule x) { return x.da + x.db; }},
    {Op::Subtract, "-", 2, [](double a, double b, double) { return a - b; },
     [](Range a, Range b, Range) { return a - b; }, [](Rule x) { return x.da - x.db; }},
    {Op::Multiply, "*", 2, [](double a, double b, double) { return a * b; },
     [](Range a, Range b, Range) { return a * b; }, [](Rule x) { return x.da * x.b + x.a * x.db; }},
    {Op::Divide, "/", 2, [](double a, double b, double) { return a / b; },
     [](Range a, Range b, Range) { return a / b; }, [](Rule x) { return (x.da - x.self * x.db) / x.b; }},
    {Op::Negate, "-", 1, [](double a, double, double) { return -a; },
     [](Range a, Range, Range) { return -a; }, [](Rule x) { return -x.da; }},
    {Op::Power, "^", 2, [](double a, double b, double) { return std::pow(a, b); },
     [](Range a, Range b, Range) { return power_range(a, b); }, power_rule},
    {Op::Less, "<", 2, [](double a, double b, double) { return truth(a < b, a, b); },
     [](Range a, Range b, Range) { return truth_range(a.high < b.low, a.low >= b.high); }, nullptr},
    {Op::LessEqual, "<=", 2, [](double a, double b, double) { return truth(a <= b, a, b); },
     [](Range a, Range b, Range) { return truth_range(a.high <= b.low, a.low > b.high); }, nullptr},
    {Op::Greater, ">", 2, [](double a, double b, double) { return truth(a > b, a, b); },
     [](Range a, Range b, Range) { return truth_range(a.low > b.high, a.high <= b.low); }, nullptr},
    {Op::GreaterEqual, ">=", 2, [](double a, double b, double) { return truth(a >= b, a, b); },
     [](Range a, Range b, Range) { return truth_range(a.low >= b.high, a.high < b.low); }, nullptr},
    {Op::Equal, "==", 2, [](double a, double b, double) { return truth(a == b, a, b); },
     [](Range a, Range b, Range) { return equal_range(a, b); }, nullptr},
    {Op::NotEqual, "!=", 2, [](double a, double b, double) { return truth(a != b, a, b); },
     [](Range a, Range b, Range) {
       return Range{1, 1} - equal_range(a, b);
     },
     nullptr},
    {Op::And, "and", 2, [](double a, double b, double) { return choose(a, choose(b, 1, 0), 0); },
     [](Range a, Range b, Range) { return truth_range(a) * truth_range(b); }, nullptr},
    {Op::Or, "or", 2, [](double a, double b, double) { return choose(a, 1, choose(b, 1, 0)); },
     [](Range a, Range b, Range) { return truth_range(truth_range(a) + truth_range(b)); }, nullptr},
    {Op::Not, "not", 1, [](double a, double, double) { return choose(a, 0, 1); },
     [](Range a, Range, Range) {
       return Range{1, 1} - truth_range(a);
     },
     nullptr},
    {Op::If, "if", 3, choose, choose_range, [](Rule x) { return x.a.apply(Op::If, x.db, x.dc); }},
    {Op::Exp, "exp", 1, of_one<std::exp>, monotone<std::exp>, [](Rule x) { return x.self * x.da; }},
    {Op::Log, "log", 1, of_one<std::log>, monotone<std::log>, [](Rule x) { return x.da / x.a; }},
    {Op::Log10, "log10", 1, of_one<std::log10>, monotone<std::log10>,
     [](Rule x) { return x.da / (x.a * x.a.constant(10).apply(Op::Log)); }},
    {Op::Sqrt, "sqrt", 1, of_one<std::sqrt>, monotone<std::sqrt>, [](Rule x) { return x.da / (2 * x.self); }},
    {Op::Abs, "abs", 1, of_one<std::fabs>, [](Range a, Range, Range) { return abs_range(a); },
     [](Rule x) { return x.a.apply(Op::Less, x.a.constant(0)).apply(Op::If, -x.da, x.da); }},
    {Op::Min, "min", 2, [](double a, double b, double) { return choose(truth(a <= b, a, b), a, b); },
     [](Range a, Range b, Range) {
       return Range{std::min(a.low, b.low), std::min(a.high, b.high)};
     },
     [](Rule x) { return x.a.apply(Op::LessEqual, x.b).apply(Op::If, x.da, x.db); }},
    {Op::Max, "max", 2, [](double a, double b, double) { return choose(truth(a >= b, a, b), a, b); },
     [](Range a, Range b, Range) {
       return Range{std::max(a.low, b.low), std::max(a.high, b.high)};
     },
     [](Rule x) { return x.a.apply(Op::GreaterEqual, x.b).apply(Op::If, x.da, x.db); }},
    {Op::Floor, "floor", 1, of_one<std::floor>, monotone<std::floor>, nullptr},
    {Op::Ceil, "ceil", 1, of_one<std::ceil>, monotone<std::ceil>, nullptr},
    {Op::Mod, "mod", 3, [](double a, double b, double whole) { return a - b * whole; },
     [](Range a, Range b, Range whole) {
       return whole.is_point() ? a - b * whole : hull(b, {0, 0});
     },
     [](Rule x) { return x.da - x.db * x.c; }},
    {Op::Sin, "sin", 1, of_one<std::sin>,
     [](Range a, Range, Range) { return wave_range(a, std::sin, std::numbers::pi / 2); },
     [](Rule x) { return x.a.apply(Op::Cos) * x.da; }},
    {Op::Cos, "cos", 1, of_one<std::cos>, [](Range a, Range, Range) { return wave_range(a, std::cos, 0); },
     [](Rule x) { return -(x.a.apply(Op::Sin) * x.da); }},
    {Op::Tan, "tan", 1, of_one<std::tan>, [](Range a, Range, Range) { return tan_range(a); },
     [](Rule x) { return (1 + squared(x.self)) * x.da; }},
    {Op::Atan, "atan", 1, of_one<std::atan>, monotone<std::atan>,
     [](Rule x) { return x.da / (1 + squared(x.a)); }},
    {Op::Sinh, "sinh", 1, of_one<std::sinh>, monotone<std::sinh>,
     [](Rule x) { return x.a.apply(Op::Cosh) * x.da; }},
    {Op::Cosh, "cosh", 1, of_one<std::cosh>,
     [](Range a, Range b, Range c) { return monotone<std::cosh>(abs_range(a), b, c); },
     [](Rule x) { return x.a.apply(Op::Sinh) * x.da; }},
    {Op::Tanh, "tanh", 1, of_one<std::tanh>, monotone<std::tanh>,
     [](Rule x) { return (1 - squared(x.self)) * x.da; }},
    {Op::Erf, "erf", 1, of_one<std::erf>, monotone<std::erf>, erf_rule},
    {Op::Gamma, "gamma", 1, of_one<std::tgamma>, [](Range a, Range, Range) { return gamma_range(a); },
     [](Rule x) { return x.self * x.a.constant(0).apply(Op::Polygamma, x.a) * x.da; }},
    {Op::Polygamma, "polygamma", 2, [](double n, double x, double) { return polygamma(n, x); },
     [](Range n, Range x, Range) {
       return n.is_point() && x.low > 0 ? between(polygamma(n.low, x.low), polygamma(n.low, x.high))
                                        : Range::whole();
     },
     [](Rule x) { return (x.a + 1).apply(Op::Polygamma, x.b) * x.db; }},
    {Op::MittagLeffler, "mittag_leffler", 3, mittag_leffler, mittag_leffler_range, mittag_leffler_rule},
});

// Those that only the compiler makes.
constexpr auto kInternalOperations = std::to_array<Operation>({
    {Op::Expm1, "expm1", 1, of_one<std::expm1>, monotone<std::expm1>,
     [](Rule x) { return x.a.apply(Op::Exp) * x.da; }},
    {Op::Log1p, "log1p", 1, of_one<std::log1p>, monotone<std::log1p>,
     [](Rule x) { return x.da / (1 + x.a); }},
    {Op::Erfc, "erfc", 1, of_one<std::erfc>, monotone<std::erfc>, [](Rule x) { return -erf_rule(x); }},
    {Op::Piece, "piece", 2, nullptr, nullptr, nullptr},
    {Op::Series, "series", 3, nullptr, nullptr, series_rule},
});
// NOLINTEND(readability-named-parameter)

// A place for every value that an Op can have.
constexpr auto kRowOfOp = [] {
  std::array<const Operation*, std::numeric_limits<std::underlying_type_t<Op>>::max() + 1> rows{};
  for (const Operation& row : kOperations) rows[static_cast<std::size_t>(row.op)] = &row;
  for (const Operation& row : kInternalOperations) rows[static_cast<std::size_t>(row.op)] = &row;
  return rows;
}();

}  // namespace

std::span<const Operation> operations() { return kOperations; }

const Operation* find_operation(std::string_view spelling) {
  const auto row = std::ranges::find(operations(), spelling, &Operation::spelling);
  return row == operations().end() ? nullptr : &*row;
}

const Operation& operation(Op op) {
  const Operation* row = kRowOfOp[static_cast<std::size_t>(op)];
  if (row == nullptr) throw std::logic_error("a leaf or a name was taken for an operation");
  return *row;
}

double evaluate(Op op, double a, double b, double c, const SeriesList& series) {
  if (op == Op::Piece) return series[static_cast<std::size_t>(b)]->piece(a);
  return op == Op::Series ? series[static_cast<std::size_t>(c)]->value(a, b)
                          : operation(op).evaluate(a, b, c);
}

Interval enclose(Op op, Interval a, Interval b, Interval c, const SeriesList& series) {
  if (op == Op::Piece)
    return between(evaluate(op, a.low, b.low, 0, series), evaluate(op, a.high, b.low, 0, series));
  return op == Op::Series ? series[static_cast<std::size_t>(c.low)]->range(a)
                          : operation(op).enclose(a, b, c);
}

}  // namespace fmodc
