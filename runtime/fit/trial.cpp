#include "runtime/fit/trial.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/flag_values.hpp"
#include "cli/model_input.hpp"
#include "compiler/print.hpp"

namespace fmodc::cli {
namespace {

struct Wanted {
  std::string name;
  std::optional<Interval> range;
};

// A family's name stands for all its elements.
std::vector<std::string> names_meant(const Model& model, const std::string& name) {
  std::vector<std::string> elements = model.settable_names();
  std::erase_if(elements, [&](const std::string& one) { return !is_named_by(one, name); });
  return elements.empty() ? std::vector{name} : elements;
}

std::vector<Wanted> wanted_estimates(const Arguments& arguments, const Model& model) {
  std::vector<Wanted> list;
  for (const std::string& flag : arguments.estimate) {
    for (const std::string& text : split_list(flag)) {
      const std::vector<std::string> sides = split_list(text, '=');
      const std::vector<std::string> ends = split_list(sides.back(), ':');
      if (sides.size() > 1 && (sides.size() != 2 || ends.size() != 2))
        throw UsageError(fmt::format("cannot read --estimate {}", text),
                         "write NAME, or NAME=LO:HI; --set gives a start");
      Wanted wanted{plain_name(sides[0]), {}};
      if (wanted.name.ends_with("(0)")) wanted.name.resize(wanted.name.size() - 3);
      if (sides.size() == 2)
        wanted.range = {parse_number("--estimate", ends[0]), parse_number("--estimate", ends[1])};
      for (const std::string& name : names_meant(model, wanted.name)) {
        if (std::ranges::count(list, name, &Wanted::name) > 0)
          throw UsageError(fmt::format("--estimate names `{}` twice", name), "name it once");
        list.push_back({name, wanted.range});
      }
    }
  }
  if (list.empty())
    throw UsageError("a fit needs something to estimate", "add, for example, --estimate beta,gamma");
  return list;
}

// Gives a model another operator, keeping its orders as they are named.
class OperatorChange {
 public:
  OperatorChange(const Model& model, CompileOptions& changes, std::vector<Wanted>& wanted)
      : model_(model), changes_(changes), wanted_(wanted) {}

  // An order may also scale the rates, as in beta^alpha, so it is set to 1 and not merely left out.
  void to_classical() {
    for (const Derivative& derivative : model_.derivatives) {
      for (const std::optional<Formula>& argument : {derivative.order, derivative.fractal}) {
        if (!is_parameter(argument)) continue;
        const std::string& name = model_.graph.name(argument->node);
        changes_.settings.push_back(name + " = 1");
        std::erase_if(wanted_, [&](const Wanted& one) { return one.name == name; });
      }
    }
    changes_.derivatives = {"classical"};
  }

  void to_fractional(const OperatorKind& kind) {
    const bool ordinary =
        std::ranges::none_of(model_.derivatives, [](const Derivative& one) { return one.order.has_value(); });
    std::vector<std::string> operators;
    for (const Derivative& derivative : model_.derivatives) {
      if (!derivative.order && !ordinary) {
        operators.emplace_back("classical");
        continue;
      }
      std::string text = fmt::format("{}({}", kind.name, order_of(derivative, kind));
      if (derivative.normalization && derivative.kind == &kind)
        text += ", normalization = " + to_text(model_.graph, derivative.normalization->node);
      if (derivative.fractal) text += ", fractal = " + to_text(model_.graph, derivative.fractal->node);
      operators.push_back(text + ")");
    }
    changes_.derivatives = derivative_statements(model_, operators);
  }

 private:
  bool is_parameter(const std::optional<Formula>& argument) const {
    return argument && model_.graph[argument->node].op == Op::Parameter;
  }

  std::string order_of(const Derivative& derivative, const OperatorKind& kind) {
    std::string name = derivative.order ? to_text(model_.graph, derivative.order->node) : "";
    const double value = derivative.order ? value_at(model_.graph, derivative.order->node, {}) : 0.9;
    if (is_parameter(derivative.order)) {
      if (value > kind.highest_order) changes_.settings.push_back(name + " = 1");
    } else if (derivative.order && model_.graph[derivative.order->node].depends.parameter) {
      return name;
    } else {
      name = "order";
      while (is_taken(name)) name += '_';
      changes_.declarations += fmt::format("parameter {} = {} in [0.01, {}]\n", name, std::min(value, 1.0),
                                           value > 1 && kind.highest_order > 1 ? 1.99 : 1);
    }
    if (std::ranges::count(wanted_, name, &Wanted::name) == 0) wanted_.push_back({name, {}});
    return name;
  }

  bool is_taken(const std::string& name) const {
    return model_.settable(name) || std::ranges::count(model_.lets, name, &Let::name) > 0 ||
           std::ranges::count(wanted_, name, &Wanted::name) > 0;
  }

  const Model& model_;
  CompileOptions& changes_;
  std::vector<Wanted>& wanted_;
};

Trial trial_under(const std::string& name, const Arguments& arguments, const ModelPtr& model) {
  Trial trial{name, arguments.changes, model, {}, {}};
  std::vector<Wanted> wanted = wanted_estimates(arguments, *model);
  if (!name.empty()) {
    OperatorChange change(*model, trial.changes, wanted);
    std::vector<std::string> known;
    for (const OperatorKind& kind : operator_kinds()) {
      known.emplace_back(kind.name);
      if (kind.name == name) kind.highest_order == 0 ? change.to_classical() : change.to_fractional(kind);
    }
    if (name.ends_with(')')) {
      trial.changes.derivatives = {name};
    } else if (std::ranges::count(known, name) == 0) {
      throw UsageError(fmt::format("--compare names `{}`, which is not an operator", name),
                       suggest(name, known, "the operators are " + list_words(known)));
    }
    trial.model = compile_for_command(model->sources.front(), trial.changes);
  }
  trial.problem.model = trial.model.get();
  for (const Wanted& one : wanted)
    trial.problem.unknowns.push_back(unknown_of(*trial.model, one.name, one.range));
  return trial;
}

}  // namespace

std::vector<Pin> Trial::pins() const {
  std::vector<Pin> values;
  for (std::size_t j = 0; j < fit.estimates.size(); ++j)
    values.push_back({problem.unknowns[j].node, fit.estimates[j].value});
  return values;
}

std::vector<Trial> trials_of(const Arguments& arguments, const ModelPtr& model) {
  std::vector<std::string> names = {""};
  if (arguments.compare) names = split_list(*arguments.compare);
  std::ranges::stable_sort(names, {}, [](const std::string& name) { return name != "classical"; });
  std::vector<Trial> trials;
  for (const std::string& name : names) {
    if (arguments.compare && (name.empty() || std::ranges::count(names, name) > 1))
      throw UsageError("--compare needs different operators", "write it as --compare classical,caputo,abc");
    trials.push_back(trial_under(name, arguments, model));
  }
  return trials;
}

std::vector<std::string> derivative_statements(const Model& model,
                                               const std::vector<std::string>& operators) {
  std::vector<std::string> statements = operators;
  std::vector<bool> begun(operators.size(), false);
  for (const Compartment& compartment : model.compartments) {
    if (compartment.derivative == 0) continue;
    statements[compartment.derivative] += (begun[compartment.derivative] ? ", " : " for ") + compartment.name;
    begun[compartment.derivative] = true;
  }
  return statements;
}

}  // namespace fmodc::cli
