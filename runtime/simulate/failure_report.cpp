#include "runtime/simulate/failure_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "compiler/operations.hpp"
#include "compiler/pieces.hpp"
#include "compiler/print.hpp"
#include "compiler/values.hpp"

namespace fmodc {
namespace {

// A longer expression is not quoted in a message.
constexpr std::size_t kLongestQuote = 200;
// A suggested ramp is this narrow beside the sizes in the model, so that it changes no figure visibly.
constexpr double kRampShare = 1e-3;

struct Culprit {
  std::string name;
  Formula rate;
};

// The compartment's equation or, of its flows, the undefined or else the largest one.
Culprit culprit_of(const Model& model, const Values& values, std::size_t index) {
  const Compartment& compartment = model.compartments[index];
  Culprit culprit{fmt::format("the equation of {}", compartment.name), compartment.rate};
  double largest = -1;
  for (const Flow& flow : model.flows) {
    const double size = std::abs(values[flow.rate.node]);
    if ((flow.from != index && flow.to != index) || size <= largest || std::isnan(largest)) continue;
    largest = size;
    culprit = {fmt::format("the flow {}", model.describe(flow)), flow.rate};
  }
  return culprit;
}

// The flows into or out of a compartment, or its equation if it has none.
std::vector<Culprit> terms_of(const Model& model, std::size_t index) {
  std::vector<Culprit> terms;
  for (const Flow& flow : model.flows) {
    if (flow.from == index || flow.to == index)
      terms.push_back({fmt::format("the flow {}", model.describe(flow)), flow.rate});
  }
  const Compartment& compartment = model.compartments[index];
  if (terms.empty()) terms.push_back({fmt::format("the equation of {}", compartment.name), compartment.rate});
  return terms;
}

// The first flow or equation in which the node takes part.
Culprit term_with(const Model& model, NodeId node) {
  for (std::size_t index = 0; index < model.compartments.size(); ++index) {
    for (Culprit& term : terms_of(model, index)) {
      if (std::ranges::binary_search(model.graph.reachable(term.rate.node), node)) return std::move(term);
    }
  }
  return {"the rates", {}};
}

std::string quoted(const Graph& graph, NodeId id) {
  return to_text(graph, id, kLongestQuote).value_or("...");
}

// A round number that is small beside `size`.
double small_beside(double size) {
  const double near = kRampShare * (size > 0 ? std::pow(10, std::floor(std::log10(size))) : 1);
  // Read back from one digit, since the product may be a bit off and would then print with seventeen.
  return std::strtod(fmt::format("{:.0e}", near).c_str(), nullptr);
}

// A continuous form of the condition, on which the solution can slide.
std::string sliding_advice(const Model& model, const Values& values, NodeId condition, const Culprit& term,
                           double elapsed) {
  const Graph& graph = model.graph;
  const Node node = graph[condition];
  const std::string cause = "each side of the condition drives the solution back to the other. ";
  const bool above = is_one_of(node.op, Op::Greater, Op::GreaterEqual);
  if (!above && !is_one_of(node.op, Op::Less, Op::LessEqual))
    return cause + "Use a continuous rate in its place";
  // The condition holds where the excess is positive.
  Graph scratch = graph;
  const NodeId excess = scratch.make(Op::Subtract, node.operand[above ? 0 : 1], node.operand[above ? 1 : 0]);
  const bool is_stock = scratch[excess].op == Op::State;
  for (const NodeId id : graph.reachable(term.rate.node)) {
    const auto [test, yes, no] = graph[id].operand;
    if (!is_stock || graph[id].op != Op::If || test != condition || !graph.is(no, 0) || !(values[yes] > 0))
      continue;
    const double delay = small_beside(elapsed);
    return fmt::format(
        "{}In place of the `if`, write `min({}, {} / {})`, which takes what is left within a time of about "
        "{}",
        cause, quoted(graph, yes), quoted(scratch, excess), delay, delay);
  }
  const double width =
      small_beside(std::min(std::abs(values[node.operand[0]]), std::abs(values[node.operand[1]])));
  const NodeId ramp = scratch.make(Op::Divide, excess, scratch.real(width));
  return fmt::format(
      "{}For `if {} then A else B` write `B + (A - B) * min(1, max(0, {}))`, which changes over a width of "
      "{}",
      cause, quoted(graph, condition), quoted(scratch, ramp), width);
}

Diagnostic report_sliding(const Model& model, const Values& values, const Failure& failure) {
  const NodeId condition = model.rate_pieces->guards[failure.guard].written;
  const Culprit term = term_with(model, condition);
  return {Code::EndlessSwitching, term.rate.span,
          fmt::format("at t = {:.7g}, `{}` switches back and forth without end in {}", failure.time,
                      quoted(model.graph, condition), term.name),
          sliding_advice(model, values, condition, term, failure.time - model.start_time(values))};
}

// The compartments that an undefined operation depends on, with their values.
std::string inputs_of(const Model& model, const Values& values, NodeId root) {
  std::vector<std::string> inputs;
  for (const NodeId id : model.graph.reachable(first_undefined(model.graph, values, root))) {
    if (model.graph[id].op == Op::State)
      inputs.push_back(fmt::format("{} = {:.3g}", model.graph.name(id), values[id]));
  }
  return inputs.empty() ? "" : ", with " + list_words(inputs);
}

}  // namespace

Diagnostic report_failure(const Model& model, std::span<const Pin> pins, const SchemeOptions& scheme,
                          const Failure& failure) {
  const Values values = evaluate(model.graph, pins, failure.state_time, failure.state);
  const Culprit culprit = culprit_of(model, values, failure.compartment);
  const std::string& name = model.compartments[failure.compartment].name;
  const double value = failure.state[failure.compartment];
  const auto report = [&](Code code, const std::string& what, const std::string& help) {
    const std::string step_advice =
        scheme.fixed != nullptr
            ? fmt::format("the step {} may be too long: try the adaptive scheme first. Otherwise, ",
                          scheme.step)
            : "";
    return Diagnostic(code, culprit.rate.span, fmt::format("at t = {:.7g}, {}", failure.time, what),
                      step_advice + help);
  };
  switch (failure.kind) {
    case Failure::Kind::BlowUp:
      return report(
          Code::BlowUp,
          fmt::format("{} blows up, driven by {} (it had reached {:.3g})", name, culprit.name, value),
          "look for a wrong sign, a missing loss term, or growth faster than linear; or end the run earlier");
    case Failure::Kind::InfiniteRate:
      return report(Code::BlowUp,
                    fmt::format("the rate of {} becomes infinite in {}, with {} = {:.3g}", name, culprit.name,
                                name, value),
                    "look for a denominator that reaches zero, or end the run earlier");
    case Failure::Kind::NotANumber:
      return report(Code::NotANumber,
                    fmt::format("{} is not a number: {}{}", culprit.name,
                                explain_undefined(model.graph, values, culprit.rate.node),
                                inputs_of(model, values, culprit.rate.node)),
                    "check the signs and the initial values, or guard the argument, as in max(x, 0)");
    case Failure::Kind::SingularLocalTerm:
      return report(Code::SingularLocalTerm,
                    fmt::format("the operator's local term turns singular for {}, so the model has no "
                                "continuous solution from there",
                                name),
                    "a growth rate times (1 - order) / normalization reaches 1; use an order nearer 1, "
                    "smaller rates, or caputo");
    case Failure::Kind::EndlessSwitching: return report_sliding(model, values, failure);
    case Failure::Kind::TooManySteps:
      return report(Code::ToleranceNotReached,
                    fmt::format("{} changes so fast that the run would pass the limit on steps", name),
                    "check the rates and the unit of time, or end the run earlier");
    case Failure::Kind::StepTooShort: break;
  }
  return report(Code::ToleranceNotReached,
                fmt::format("no step is short enough to follow {} = {:.3g} in {}", name, value, culprit.name),
                "the rate is probably singular there: look for a denominator, root or logarithm near zero, "
                "or loosen " +
                    mention(Option::RelativeTolerance));
}

Diagnostic report_lost_rise(const Model& model, const LostRise& rise) {
  const Compartment& compartment = model.compartments[rise.compartment];
  return {Code::LostAccuracy, compartment.span,
          fmt::format("{} falls below 1e-308, the smallest number there is room for, near t = {:.5g}; it "
                      "would rise again after t = {:.5g}, so the result cannot be trusted from there",
                      compartment.name, rise.fell_at, rise.rises_at),
          fmt::format("end the run earlier, or add a small steady inflow, as in `flow -> {} : 1e-12`",
                      compartment.name)};
}

Diagnostic report_coarse_rate(const Model& model, std::span<const Pin> pins, const CoarseRate& coarse,
                              const std::string& effect) {
  const std::vector<Culprit> terms = terms_of(model, coarse.compartment);
  std::vector<NodeId> rates;
  for (const Culprit& term : terms) rates.push_back(term.rate.node);
  const Tape tape = lower_to_tape(model.graph, rates, coarse.state.size());
  TapeMachine machine(tape);
  machine.bind(evaluate_constants(model.graph, pins));
  std::vector<Lanes> state;
  for (const double value : coarse.state) state.push_back(Lanes::all(value));
  machine.run(Lanes::all(coarse.time), state, {});
  std::vector<double> errors(terms.size());
  machine.rounding_errors(state.size(), errors);
  const Culprit& worst = terms[static_cast<std::size_t>(std::ranges::max_element(errors) - errors.begin())];
  return {Code::LostAccuracy, worst.rate.span,
          fmt::format("rounding in {} limits the result: {}", worst.name, effect),
          fmt::format("near t = {:.4g} it subtracts nearly equal numbers, which no tolerance mends; write it "
                      "without that difference, or make the difference a compartment",
                      coarse.time)};
}

}  // namespace fmodc
