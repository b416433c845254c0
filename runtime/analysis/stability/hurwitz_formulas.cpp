#include <algorithm>
#include <cmath>

#include "compiler/term.hpp"
#include "runtime/algebra/certificates.hpp"
#include "runtime/analysis/stability/hurwitz.hpp"

namespace fmodc {
namespace {

constexpr std::size_t kLongestCondition = 400;

// One way of writing the Jacobian at an equilibrium, and the conditions that follow from it.
class ConditionWriter {
 public:
  ConditionWriter(LocalStability& result, VectorField& field, const RestPoint& point,
                  const Linearization& local)
      : result_(result), field_(field), point_(point), local_(local) {}

  // `state` replaces some compartments. The formulae are kept if they are about the shortest yet.
  void write(std::span<const NodeId> state, bool abbreviate) {
    with_conditions(state, AlgebraOptions::Names::Kept, abbreviate, {},
                    [&](Algebra& algebra, HurwitzCondition& condition, const Fraction& value) {
                      if (value.top().length() > 90) return;
                      const NodeId node = algebra.express(value);
                      const std::optional<std::string> text = field_.text(node, kLongestCondition);
                      const double wanted = condition.quantity.value;
                      const bool right = std::abs(field_.value(node, point_.state) - wanted) <=
                                         1e-8 * std::abs(wanted) + (wanted == 0 ? 1e-12 : 0);
                      const std::optional<std::string> best = field_.text(condition.quantity.formula);
                      if (text && right && (!best || text->size() < best->size() + 5))
                        condition.quantity.formula = node;
                    });
  }

  // Signs are read with every name expanded, since a name such as 1 - nu need not be positive.
  void mark(std::span<const NodeId> state, NodeId reproduction_number) {
    // At other values the other side of a kink may be the feasible one.
    if (!local_.one_sided.empty()) return;
    const std::vector<NodeId> extra =
        reproduction_number == NodeId::Invalid ? std::vector<NodeId>() : std::vector{reproduction_number};
    with_conditions(state, AlgebraOptions::Names::Expanded, false, extra,
                    [&](Algebra& algebra, HurwitzCondition& condition, const Fraction& value) {
                      if (condition.for_all_parameters || !condition.equivalent_to.empty()) return;
                      condition.for_all_parameters = condition.holds && positive(algebra, value);
                      if (condition.for_all_parameters || extra.empty()) return;
                      const Node node = field_.graph[reproduction_number];
                      const Fraction excess =
                          algebra.fraction(node.op == Op::Sqrt ? node.operand[0] : reproduction_number) -
                          algebra.constant(1);
                      if (excess.is_zero()) return;
                      const Fraction ratio = value / excess;
                      if (positive(algebra, ratio)) condition.equivalent_to = "R0 > 1";
                      if (positive(algebra, -ratio)) condition.equivalent_to = "R0 < 1";
                    });
  }

 private:
  bool positive(Algebra& algebra, const Fraction& value) const {
    return proves_positive(value) && std::ranges::all_of(value.variables(), [&](Variable v) {
             const Op op = field_.graph[algebra.node(v)].op;
             return op == Op::Parameter || op == Op::State || op == Op::Exp || op == Op::Pi;
           });
  }

  template <typename Visit>
  void with_conditions(std::span<const NodeId> state, AlgebraOptions::Names names, bool abbreviate,
                       std::vector<NodeId> roots, Visit visit) {
    const Indices& unknowns = field_.core.unknowns;
    std::vector<NodeId> entries;
    for (const Partial& partial : local_.partials) entries.push_back(partial.node);
    entries = field_.substituted(entries, state);
    std::ranges::copy(entries, std::back_inserter(roots));
    try {
      Algebra algebra(field_.graph, field_.pins, roots,
                      {.names = names, .drop_zero_parameters = point_.drops_zero_parameters, .budget = 4e5});
      FractionMatrix jacobian(unknowns.size(), std::vector(unknowns.size(), algebra.constant(0)));
      const auto place = [&](std::size_t i) {
        return static_cast<std::size_t>(std::ranges::find(unknowns, i) - unknowns.begin());
      };
      for (std::size_t e = 0; e < entries.size(); ++e) {
        const std::size_t row = place(local_.partials[e].row);
        const std::size_t column = place(local_.partials[e].column);
        if (row == unknowns.size() || column == unknowns.size()) continue;
        const Fraction entry = algebra.fraction(entries[e]);
        jacobian[row][column] = abbreviate ? algebra.abbreviate(entry) : entry;
      }
      // The structural zero eigenvalues are the last coefficients.
      std::vector<Fraction> a = characteristic_coefficients(jacobian);
      const std::size_t degree = result_.polynomial.size() - 1;
      a.erase(a.begin() + static_cast<std::ptrdiff_t>(degree + 1), a.end());
      for (std::size_t i = 0; i < result_.conditions.size(); ++i) {
        algebra.ring().set_budget(1e5);
        const auto minor = [&](std::size_t order) {
          return characteristic_coefficients(hurwitz_matrix(a, order, algebra.constant(0))).back() *
                 algebra.constant(order % 2 == 0 ? 1 : -1);
        };
        try {
          visit(algebra, result_.conditions[i], i < degree ? a[i + 1] : minor(i - degree + 2));
        } catch (const AlgebraLimit&) {
          if (i >= degree) return;
        }
      }
    } catch (const AlgebraLimit&) {
      // The conditions keep their values.
    }
  }

  LocalStability& result_;
  VectorField& field_;
  const RestPoint& point_;
  const Linearization& local_;
};

}  // namespace

void add_hurwitz_formulas(LocalStability& result, VectorField& field, const RestPoint& point,
                          const Linearization& local, NodeId reproduction_number) {
  constexpr std::size_t kHighestDegree = 16;
  if (result.conditions.empty() || field.core.unknowns.size() > kHighestDegree) return;
  ConditionWriter writer(result, field, point, local);
  if (point.has_closed_form(field, field.core.unknowns) && point.polynomial == NodeId::Invalid) {
    for (const bool abbreviate : {true, false}) writer.write(point.formulas, abbreviate);
    writer.mark(point.formulas, reproduction_number);
  }
  // Where the parameters alone make too long a formula, a compartment's name stands for its value here.
  std::vector<NodeId> empty(field.size(), NodeId::Invalid);
  for (const std::size_t i : field.core.unknowns) {
    if (point.state[i] == 0) empty[i] = field.graph.integer(0);
  }
  LocalStability by_state = result;
  for (HurwitzCondition& condition : by_state.conditions) condition.quantity.formula = NodeId::Invalid;
  ConditionWriter second(by_state, field, point, local);
  if (std::ranges::any_of(result.conditions, [](const HurwitzCondition& condition) {
        return condition.quantity.formula == NodeId::Invalid;
      })) {
    for (const bool abbreviate : {true, false}) second.write(empty, abbreviate);
  }
  second.mark(empty, NodeId::Invalid);
  for (std::size_t i = 0; i < result.conditions.size(); ++i) {
    HurwitzCondition& condition = result.conditions[i];
    condition.for_all_parameters = by_state.conditions[i].for_all_parameters;
    if (condition.quantity.formula == NodeId::Invalid)
      condition.quantity.formula = by_state.conditions[i].quantity.formula;
    if (i + 1 < result.polynomial.size()) result.polynomial[i + 1].formula = condition.quantity.formula;
  }
}

void name_hurwitz_conditions(LocalStability& result, VectorField& field) {
  if (result.polynomial.empty()) return;
  result.polynomial[0].formula = field.graph.integer(1);
  const std::size_t degree = result.polynomial.size() - 1;
  const auto a = [&](std::size_t k) { return Term{&field.graph, field.symbol("a" + std::to_string(k))}; };
  for (std::size_t i = 0; i < result.conditions.size(); ++i) {
    NodeId& name = result.conditions[i].name;
    if (i < degree) {
      name = a(i + 1).id;
    } else if (i == degree) {
      name = (a(1) * a(2) - a(3)).id;
    } else if (i == degree + 1) {
      const Term quartic = a(1) * a(2) * a(3) - squared(a(3)) - squared(a(1)) * a(4);
      name = (degree == 4 ? quartic : quartic + a(1) * a(5)).id;
    } else {
      name = field.symbol("H" + std::to_string(i - degree + 2));
    }
  }
}

}  // namespace fmodc
