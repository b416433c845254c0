#include "compiler/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "compiler/print.hpp"

namespace fmodc {
namespace {

class ValueChecker {
 public:
  ValueChecker(const Model& model, const Values& values) : model_(model), values_(values) {}

  Diagnostics run() {
    for (const Parameter& parameter : model_.parameters) check_parameter(parameter);
    for (const Derivative& derivative : model_.derivatives) check_derivative(derivative);
    for (const Compartment& compartment : model_.compartments) known(compartment.initial);
    if (model_.time) check_time(*model_.time);
    if (!has_errors(found_)) check_operator_use();
    return std::move(found_);
  }

 private:
  // Whether the formula has a finite value. A fault is reported where it arises, not wherever it is used.
  bool known(const std::optional<Formula>& formula) {
    if (!formula || model_.graph[formula->node].depends.invalid) return false;
    if (std::isfinite(value(*formula))) return true;
    const NodeId cause = first_undefined(model_.graph, values_, formula->node);
    if (std::ranges::count(reported_, cause) == 0) {
      reported_.push_back(cause);
      found_.emplace_back(Code::BadValue, formula->span,
                          "this has no finite value: " + explain_undefined(model_.graph, values_, cause),
                          "change the expression, or the values that it uses");
    }
    return false;
  }

  double value(const Formula& formula) const { return values_[formula.node]; }

  std::string shown(const Formula& formula) const {
    const std::string number = fmt::format("{:.12g}", value(formula));
    const std::string text = to_text(model_.graph, formula.node);
    return text == number ? number : fmt::format("{} = {}", text, number);
  }

  void check_parameter(const Parameter& parameter) {
    if (!known(parameter.value) || !known(parameter.low) || !known(parameter.high)) return;
    const double low = value(*parameter.low);
    const double high = value(*parameter.high);
    if (low > high) {
      found_.emplace_back(
          Code::BadValue, parameter.low->span,
          fmt::format("the range of `{}` runs backwards, from {} to {}", parameter.name, low, high),
          "put the lower end first");
    } else if (value(parameter.value) < low || value(parameter.value) > high) {
      found_.emplace_back(
          Code::OutsideRange, parameter.value.span,
          fmt::format("{} is outside its range [{:.12g}, {:.12g}]", shown(parameter.value), low, high),
          "the value is used; widen the range if it is meant");
    }
  }

  bool require(bool holds, const Formula& formula, std::string_view what, std::string help) {
    if (!holds) {
      found_.emplace_back(Code::OrderOutOfRange, formula.span,
                          fmt::format("the {} {} is out of range", what, shown(formula)), std::move(help));
    }
    return holds;
  }

  void check_derivative(const Derivative& derivative) {
    bool sound = known(derivative.order);
    if (sound) {
      const double order = value(*derivative.order);
      const bool up_to_one = derivative.kind->highest_order == 1;
      sound =
          require(order > 0 && (up_to_one ? order <= 1 : order < 2), *derivative.order, "order",
                  fmt::format("{} needs 0 < order {}", derivative.kind->name, up_to_one ? "<= 1" : "< 2"));
    }
    if (known(derivative.normalization)) {
      require(value(*derivative.normalization) > 0, *derivative.normalization, "normalization",
              "it must be positive");
    }
    if (!known(derivative.fractal)) return;
    const double theta = value(*derivative.fractal);
    if (require(theta > 0 && theta <= 1, *derivative.fractal, "fractal dimension",
                "it needs 0 < fractal <= 1") &&
        sound) {
      const double k = operator_of(derivative, values_).k;
      require(theta == 1 || k == 1 || k + theta > 1 + 1e-15, *derivative.fractal, "fractal dimension",
              fmt::format(
                  "with the order {:.12g} it must be above {:.12g}, or the solution does not start from the "
                  "initial value",
                  k, 1 - k));
    }
  }

  void check_time(const TimeSpan& time) {
    if (known(time.start) && known(time.end) && value(time.end) <= value(time.start)) {
      found_.emplace_back(
          Code::BadTime, time.end.span,
          fmt::format("the end {} is not after the start {}", shown(time.end), shown(time.start)),
          "write `time START to END` with END the larger");
    }
    if (known(time.step) && value(*time.step) <= 0) {
      found_.emplace_back(Code::BadTime, time.step->span,
                          fmt::format("the output step {} is not positive", shown(*time.step)),
                          "give the time between two rows of the result");
    }
  }

  void check_operator_use() {
    std::vector<Operator> operators;
    for (const Derivative& derivative : model_.derivatives)
      operators.push_back(operator_of(derivative, values_));
    const auto of = [&](std::size_t index) { return operators[model_.compartments[index].derivative]; };
    if (std::ranges::any_of(operators,
                            [](const Operator& op) { return std::isnan(op.a + op.b + op.k + op.theta); }))
      return;
    for (const Compartment& compartment : model_.compartments) {
      if (known(compartment.slope) && value(*compartment.slope) != 0 &&
          operators[compartment.derivative].k <= 1) {
        found_.emplace_back(
            Code::UnusedSlope, compartment.slope->span,
            fmt::format("the slope of `{}` is ignored, since its order is not above 1", compartment.name),
            "remove the slope, or use caputo with an order above 1");
      }
    }
    for (const Flow& flow : model_.flows) {
      if (!flow.from || !flow.to || of(*flow.from) == of(*flow.to)) continue;
      found_.emplace_back(Code::MixedOperators, flow.rate.span,
                          fmt::format("the flow {} joins different operators, so it does not conserve people",
                                      model_.describe(flow)),
                          "give both compartments one operator if their total should be conserved");
      break;
    }
  }

  const Model& model_;
  const Values& values_;
  Diagnostics found_;
  std::vector<NodeId> reported_;
};

}  // namespace

Diagnostics check_values(const Model& model, const Values& values) {
  return ValueChecker(model, values).run();
}

Diagnostics require_valid(const Model& model, const Values& values) {
  Diagnostics found = check_values(model, values);
  if (has_errors(found)) throw ModelError({*std::ranges::find_if(found, is_error)});
  return found;
}

Operator operator_of(const Derivative& derivative, const Values& values) {
  const OperatorKind& kind = *derivative.kind;
  const double order = derivative.order ? values[derivative.order->node] : 1;
  double normalization = kind.default_normalization != nullptr ? kind.default_normalization(order) : 1;
  if (derivative.normalization) normalization = values[derivative.normalization->node];
  Operator result = kind.coefficients(order, normalization);
  if (derivative.fractal) result.theta = values[derivative.fractal->node];
  return result;
}

std::string explain_undefined(const Graph& graph, const Values& values, NodeId root) {
  const NodeId id = first_undefined(graph, values, root);
  const Node node = graph[id];
  const double a = values[node.operand[0]];
  const double b = values[node.operand[1]];
  std::string what =
      std::isnan(values[id]) ? "is undefined" : "is too large for a number, whose limit is 1e308";
  if ((node.op == Op::Divide && b == 0) || (node.op == Op::Power && a == 0)) what = "divides by zero";
  if (node.op == Op::Log || node.op == Op::Log10)
    what = fmt::format("takes the logarithm of {}", a < 0 ? "a negative number" : "0");
  if (node.op == Op::Sqrt) what = "takes the square root of a negative number";
  if (node.op == Op::Power && a < 0 && std::isnan(values[id]))
    what = "raises a negative number to a fractional power";
  return fmt::format("`{:.200}` {}", to_text(graph, id), what);
}

}  // namespace fmodc
