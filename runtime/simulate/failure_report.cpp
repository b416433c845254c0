#include "runtime/simulate/failure_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "compiler/print.hpp"
#include "compiler/values.hpp"

namespace fmodc {
namespace {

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

std::string state_conditions(const Model& model) {
  std::vector<std::string> conditions;
  for (const Tape::Switch& condition : model.rate_tape.switches) {
    if (condition.on_state)
      conditions.push_back(fmt::format("`{:.100}`", to_text(model.graph, condition.node)));
  }
  return list_words(conditions);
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
    case Failure::Kind::EndlessSwitching:
      return report(Code::EndlessSwitching,
                    fmt::format("{} switches back and forth without end", state_conditions(model)),
                    "each side drives the solution back to the other; use a smooth switch such as (1 + "
                    "tanh(k * (x - x0))) / 2");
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

}  // namespace fmodc
