#include "importer/translation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "compiler/compile.hpp"
#include "compiler/evaluate.hpp"
#include "importer/events.hpp"
#include "importer/reactions.hpp"
#include "importer/stopwatches.hpp"

namespace fmodc::sbml {
namespace {

using Part = Script::Part;

// Seconds are left out: they are SBML's default, which most files keep whatever they mean.
std::string time_unit_of(const ::Model& model) {
  const UnitDefinition* definition =
      model.getUnitDefinition(model.getLevel() > 2 ? model.getTimeUnits() : "time");
  if (definition == nullptr || definition->getNumUnits() != 1 || !definition->getUnit(0)->isSecond())
    return "";
  const double seconds =
      definition->getUnit(0)->getMultiplier() * std::pow(10, definition->getUnit(0)->getScale());
  const std::map<double, std::string> units = {
      {60, "minutes"}, {3600, "hours"}, {86400, "days"}, {604800, "weeks"}};
  return units.contains(seconds) ? units.at(seconds) : "";
}

class Importer {
 public:
  Importer(const Document& document, const std::optional<std::vector<double>>& event_times)
      : document_(document),
        variables_(document, script_),
        reactions_(document, variables_),
        events_(document, variables_, script_, event_times) {}

  Translation run(Diagnostics warnings) {
    warnings_ = std::move(warnings);
    add_heading();
    reactions_.write(script_);
    add_constraints();
    // A definition can call for further variables, and for those that were passed over as unused.
    std::set<const Variable*> declared;
    for (bool more = true; std::exchange(more, false);) {
      for (std::size_t next = 0; next != variables_.all().size();) {
        Variable& variable = variables_.all()[next++];
        if (!is_wanted(variable) || !declared.insert(&variable).second) continue;
        declare(variable);
        more = true;
      }
    }
    add_compartments();
    script_.comment(Part::Ending,
                    "SBML does not say how long to run, nor which compartments are infected. For R0, add a "
                    "line such as `infected E, I`.");
    script_.add(Part::Ending, "time 0 to 100", time_unit_of(document_.model()));
    for (const Diagnostic& warning : warnings_)
      script_.comment(Part::Ending, "Note: " + warning.message + ".");
    return {script_.text(), warnings_};
  }

 private:
  void add_heading() {
    constexpr std::size_t kLongestNotes = 4000;
    const ::Model& model = document_.model();
    const std::string& path = document_.source().name();
    script_.comment(Part::Heading,
                    fmt::format("Imported from {}, SBML Level {} Version {}.",
                                path.substr(path.rfind('/') + 1), model.getLevel(), model.getVersion()));
    const std::string notes = notes_of(model);
    script_.comment(Part::Heading, notes.size() > kLongestNotes
                                       ? notes.substr(0, notes.rfind(' ', kLongestNotes)) + " ..."
                                       : notes);
    const bool named = SyntaxChecker::isValidSBMLSId(model.getId());
    script_.add(Part::Heading, "model " + (named ? model.getId() : "imported"),
                model.getName() == model.getId() ? "" : model.getName());
  }

  void add_constraints() {
    for (unsigned k = 0; k < document_.model().getNumConstraints(); ++k) {
      const Constraint& constraint = *document_.model().getConstraint(k);
      if (!constraint.isSetMath()) continue;
      script_.add(Part::Definitions,
                  fmt::format("output {} = {}", variables_.names().claim(fmt::format("constraint_{}", k + 1)),
                              variables_.write(*constraint.getMath(), constraint, {}).text),
                  "1 while the constraint holds; the model is not valid once it is 0");
    }
  }

  static bool is_wanted(const Variable& variable) {
    const bool optional = variable.element->getTypeCode() == SBML_REACTION ||
                          (variable.role == Variable::Role::Constant && !variable.definition);
    return variable.used || !optional;
  }

  void declare(Variable& variable) {
    const std::string description = description_of(variable);
    const auto add = [&](Part part, std::string_view keyword, const Formula& value) {
      script_.add(part, fmt::format("{} {} = {}", keyword, variable.name, value.text), description);
    };
    const int type = variable.element->getTypeCode();
    switch (variable.role) {
      case Variable::Role::Constant:
        if (!variable.definition && type == SBML_COMPARTMENT) {
          warnings_.emplace_back(Code::ImportCaveat, document_.span(*variable.element),
                                 describe(*variable.element) + " has no size, so it is taken to be 1",
                                 "change that parameter if another size is meant");
          return add(Part::Parameters, "parameter", number(1));
        }
        return add(Part::Parameters, "parameter", variables_.defined_value(variable, Moment::start()));
      case Variable::Role::Assigned:
        has_outputs_ = true;
        return add(Part::Definitions, type == SBML_REACTION ? "let" : "output",
                   variables_.defined_value(variable, {}));
      case Variable::Role::Stepped:
        has_outputs_ = true;
        return add(Part::Definitions, "output", events_.stepped(variable));
      case Variable::Role::State: break;
    }
    initial_values_.emplace_back(
        &variable, variables_.defined_value(variable, Moment::start(Moment::Kind::InitialValue)));
    if (!reactions_.has_flows(variable))
      script_.add(Part::Dynamics, variable.name + "' = " + (variable.rate ? variable.rate({}).text : "0"));
  }

  void add_compartments() {
    bool has_concentrations = false;
    for (const auto& [variable, value] : initial_values_) {
      if (variable->volume != nullptr && !std::exchange(has_concentrations, true))
        script_.comment(Part::Compartments,
                        "As in SBML's formulae, a species is its amount over the size of its compartment, "
                        "unless it is marked as an amount.");
    }
    for (const auto& [variable, value] : initial_values_) {
      const bool is_amount = has_concentrations && variable->element->getTypeCode() == SBML_SPECIES &&
                             variable->volume == nullptr;
      script_.add(Part::Compartments,
                  fmt::format("compartment {} = {}", variable->name,
                              variables_.start_name(*variable).value_or(value.text)),
                  description_of(*variable), is_amount ? "an amount" : "");
    }
    if (!initial_values_.empty()) return;
    if (!has_outputs_)
      document_.refuse(document_.model(), "a model of constants alone",
                       "it has no species, rules or events, so there is nothing to simulate");
    const std::string name = variables_.names().claim("idle");
    script_.add(Part::Compartments, "compartment " + name + " = 0", "a model needs one compartment");
    script_.add(Part::Dynamics, name + "' = 0");
  }

  const Document& document_;
  Script script_;
  Variables variables_;
  Reactions reactions_;
  Events events_;
  std::vector<std::pair<const Variable*, Formula>> initial_values_;
  Diagnostics warnings_;
  bool has_outputs_ = false;
};

ModelPtr compiled(const Document& document, const std::string& text) {
  try {
    return compile(std::make_shared<Source>("", text));
  } catch (const ModelError& error) {
    const Diagnostic& fault = error.diagnostics().front();
    const std::string line = fault.place ? fmt::format(" in `{}{}{}`", fault.place->before,
                                                       fault.place->marked, fault.place->after)
                                         : "";
    document.refuse(document.model(), fmt::format("this model: {}{}", fault.message, line),
                    "every constant must be a finite number, and no value may depend on itself");
  }
}

// The order of the events depends on the parameters, so a first draft is compiled to find their times.
Translation translated(const Document& document, const Diagnostics& warnings) {
  std::vector<double> times;
  if (document.model().getNumEvents() > 0) {
    const ModelPtr draft = compiled(document, Importer(document, std::nullopt).run({}).text);
    for (std::size_t k = 0; k < document.model().getNumEvents(); ++k)
      times.push_back(value_at(draft->graph, *draft->settable(Events::time_parameter(k)), {}));
  }
  Translation result = Importer(document, times).run(warnings);
  compiled(document, result.text);
  return result;
}

}  // namespace

Translation import_model(Document& document) {
  try {
    return translated(document, document.warnings());
  } catch (const ModelError&) {
    Diagnostics warnings = remove_stopwatches(document);
    if (warnings.empty()) throw;
    warnings.insert(warnings.begin(), document.warnings().begin(), document.warnings().end());
    return translated(document, warnings);
  }
}

}  // namespace fmodc::sbml
