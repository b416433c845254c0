#include "importer/variables.hpp"

#include <fmt/format.h>

namespace fmodc::sbml {
namespace {

using Role = Variable::Role;

std::optional<double> if_set(bool is_set, double value) {
  return is_set ? std::optional(value) : std::nullopt;
}

}  // namespace

Variables::Variables(const Document& document, Script& script)
    : document_(document), script_(script), math_(document, script) {
  add_elements();
  const ::Model& model = document.model();
  // The file's own ids have the first claim on their names.
  for (const bool forced : {false, true}) {
    for (Variable& variable : variables_) {
      if (variable.name.empty() && (forced || names_.is_free(variable.element->getId())))
        variable.name = names_.claim(variable.element->getId());
    }
  }
  std::map<std::string, int> local_uses;
  for (const bool declaring : {false, true}) {
    for (unsigned r = 0; r < model.getNumReactions(); ++r) {
      const Reaction& reaction = *model.getReaction(r);
      const KineticLaw* law = reaction.getKineticLaw();
      for (unsigned k = 0; law != nullptr && k < law->getNumParameters(); ++k) {
        const ::Parameter& local = *law->getParameter(k);
        if (!declaring) {
          ++local_uses[local.getId()];
          continue;
        }
        const bool alone = local_uses[local.getId()] == 1 && names_.is_free(local.getId());
        add(reaction.getId() + "." + local.getId(), local,
            names_.claim(alone ? local.getId() : reaction.getId() + "_" + local.getId()),
            if_set(local.isSetValue(), local.getValue()));
      }
    }
  }
  apply_rules();
  for (unsigned k = 0; k < model.getNumSpecies(); ++k) settle_species(*model.getSpecies(k));
}

Variable& Variables::add(const std::string& key, const SBase& element, const std::string& name,
                         std::optional<double> value) {
  Variable& variable = variables_.emplace_back(Variable{&element, name, Role::Constant, {}});
  if (value) variable.definition = [value](const Moment& /*moment*/) { return number(*value); };
  if (!SyntaxChecker::isValidSBMLSId(element.getId()) || !by_key_.emplace(key, &variable).second)
    document_.refuse(element, describe(element), "each element needs a valid id of its own");
  return variable;
}

Variable::Definition Variables::from_math(const ASTNode& node, const SBase& owner) {
  return [this, &node, &owner](const Moment& moment) { return write(node, owner, moment); };
}

void Variables::add_elements() {
  const ::Model& model = document_.model();
  for (unsigned k = 0; k < model.getNumCompartments(); ++k) {
    const ::Compartment& place = *model.getCompartment(k);
    add(place.getId(), place, "", if_set(place.isSetSize(), place.getSize()));
  }
  for (unsigned k = 0; k < model.getNumSpecies(); ++k)
    add(model.getSpecies(k)->getId(), *model.getSpecies(k), "", {});
  for (unsigned k = 0; k < model.getNumParameters(); ++k) {
    const ::Parameter& parameter = *model.getParameter(k);
    add(parameter.getId(), parameter, "", if_set(parameter.isSetValue(), parameter.getValue()));
  }
  for (unsigned k = 0; k < model.getNumReactions(); ++k) add_reaction(*model.getReaction(k));
}

void Variables::add_reaction(const Reaction& reaction) {
  Variable& extent = add(reaction.getId(), reaction, "", {});
  extent.role = Role::Assigned;
  if (reaction.isSetKineticLaw() && reaction.getKineticLaw()->isSetMath())
    extent.definition = from_math(*reaction.getKineticLaw()->getMath(), reaction);
  // Only in Level 3 does the id of a reactant or a product stand for its stoichiometry.
  for (const ListOf* side : {reaction.getListOfReactants(), reaction.getListOfProducts()}) {
    for (unsigned k = 0; k < side->size() && reaction.getLevel() > 2; ++k) {
      const auto& part = dynamic_cast<const SpeciesReference&>(*side->get(k));
      if (part.isSetId())
        add(part.getId(), part, "", if_set(part.isSetStoichiometry(), part.getStoichiometry()));
    }
  }
}

// A rule or an assignment without mathematics has no effect.
void Variables::apply_rules() {
  const ::Model& model = document_.model();
  std::set<const Variable*> initialised;
  for (unsigned k = 0; k < model.getNumInitialAssignments(); ++k) {
    const InitialAssignment& assignment = *model.getInitialAssignment(k);
    if (!assignment.isSetMath()) continue;
    Variable& variable = find(assignment.getSymbol(), assignment);
    if (variable.role != Role::Constant || !initialised.insert(&variable).second)
      document_.refuse(assignment, describe(assignment), "something else already gives this value");
    variable.definition = from_math(*assignment.getMath(), assignment);
  }
  for (unsigned k = 0; k < model.getNumRules(); ++k) {
    const Rule& rule = *model.getRule(k);
    if (!rule.isSetMath()) continue;
    if (rule.isAlgebraic())
      document_.refuse(rule, "an algebraic rule",
                       "solve it for one variable, and make it an assignment rule");
    Variable& variable = find(rule.getVariable(), rule);
    if (variable.role != Role::Constant)
      document_.refuse(rule, describe(rule), "something else already gives this value");
    variable.role = rule.isRate() ? Role::State : Role::Assigned;
    (rule.isRate() ? variable.rate : variable.definition) = from_math(*rule.getMath(), rule);
  }
  for (unsigned e = 0; e < model.getNumEvents(); ++e) {
    const Event& event = *model.getEvent(e);
    for (unsigned k = 0; k < event.getNumEventAssignments(); ++k) {
      if (!event.getEventAssignment(k)->isSetMath()) continue;
      Variable& variable = find(event.getEventAssignment(k)->getVariable(), event);
      const auto* species = dynamic_cast<const Species*>(variable.element);
      if ((variable.role != Role::Constant && variable.role != Role::Stepped) ||
          (species != nullptr && !species->getBoundaryCondition())) {
        document_.refuse(event,
                         fmt::format("{}, which makes `{}` jump", describe(event), variable.element->getId()),
                         "only events that set parameters at known times can be imported");
      }
      variable.role = Role::Stepped;
    }
  }
}

void Variables::settle_species(const Species& species) {
  Variable& variable = find(species.getId(), species);
  Variable& place = find(species.getCompartment(), species);
  const auto* compartment = dynamic_cast<const ::Compartment*>(place.element);
  if (compartment == nullptr)
    document_.refuse(species, describe(species), "it does not lie in a compartment");
  const bool pointlike =
      compartment->getSpatialDimensionsAsDouble() == 0 && (compartment->getLevel() == 2 || !place.definition);
  if (!species.getHasOnlySubstanceUnits() && !pointlike) variable.volume = &place;
  const bool given_as_amount = !variable.definition && species.isSetInitialAmount();
  if (!variable.definition && (given_as_amount || species.isSetInitialConcentration())) {
    variable.definition = [this, &species, &place, given_as_amount,
                           dense = variable.volume != nullptr](const Moment& moment) {
      const Formula given =
          number(given_as_amount ? species.getInitialAmount() : species.getInitialConcentration());
      return given_as_amount != dense || given.text == "0"
                 ? given
                 : join(given, dense ? "/" : "*", value(place, moment));
    };
  }
  const bool diluted = variable.volume != nullptr && place.role != Role::Constant;
  if (diluted && variable.role == Role::Stepped)
    document_.refuse(species, "an event that sets a concentration in a changing volume",
                     "only events that set parameters at known times can be imported");
  // A rate rule gives the concentration's rate between events. An event that changes the volume keeps the
  // amount.
  const bool ruled = diluted && variable.role == Role::State;
  if (std::set<const Variable*> seen; ruled && place.role == Role::Assigned && follows_events(place, seen)) {
    document_.refuse(
        species, describe(species) + ", which has a rate rule and a volume that events change through a rule",
        "let the events set the size of the compartment itself");
  }
  if (variable.role != Role::Constant && !(ruled && place.role == Role::Stepped)) return;
  variable.role = Role::State;
  if (!diluted || !variable.definition) return;
  // It is the amount that reactions change, and that stays as it is without them.
  Variable& amount =
      variables_.emplace_back(Variable{&species, names_.claim(variable.name + "_amount"), Role::State, {}});
  amount.definition = [this, &species, &place, given_as_amount,
                       concentration = variable.definition](const Moment& moment) {
    return given_as_amount ? number(species.getInitialAmount())
                           : join(concentration(moment), "*", value(place, moment));
  };
  if (ruled) {
    amount.rate = [this, &place, rate = variable.rate](const Moment& moment) {
      const Formula of_concentration = rate(moment);
      return of_concentration.text == "0" ? of_concentration
                                          : join(of_concentration, "*", value(place, moment));
    };
  }
  variable.amount = &amount;
  variable.role = Role::Assigned;
  variable.definition = [this, &amount, &place](const Moment& moment) {
    return join(value(amount, moment), "/", value(place, moment));
  };
}

bool Variables::follows_events(const Variable& variable, std::set<const Variable*>& seen) {
  if (variable.role == Role::Stepped) return true;
  const Rule* rule = document_.model().getRule(variable.element->getId());
  if (!seen.insert(&variable).second || rule == nullptr || !rule->isAssignment() || !rule->isSetMath())
    return false;
  for (std::vector<const ASTNode*> pending = {rule->getMath()}; !pending.empty();) {
    const ASTNode& node = *pending.back();
    pending.pop_back();
    if (node.getType() == AST_NAME && node.getName() != nullptr &&
        follows_events(find(node.getName(), *rule), seen))
      return true;
    for (unsigned k = 0; k < node.getNumChildren(); ++k) pending.push_back(node.getChild(k));
  }
  return false;
}

Variable& Variables::find(const std::string& id, const SBase& user) {
  auto entry = user.getTypeCode() == SBML_REACTION ? by_key_.find(user.getId() + "." + id) : by_key_.end();
  if (entry == by_key_.end()) entry = by_key_.find(id);
  if (entry == by_key_.end())
    document_.refuse(user, fmt::format("`{}` in {}", id, describe(user)), "the file does not define it");
  return *entry->second;
}

Symbols Variables::symbols(const SBase& owner, const Moment& moment) {
  return {&owner, moment.time,
          [this, &owner, moment](const std::string& id) { return value(find(id, owner), moment); },
          [this, &owner, moment](const std::string& id) { return rate_of(find(id, owner), moment, owner); }};
}

Formula Variables::defined_value(Variable& variable, const Moment& moment) {
  if (!variable.definition) {
    document_.refuse(*variable.element, describe(*variable.element) + ", which has no value",
                     variable.element->getTypeCode() == SBML_REACTION ? "give it a kinetic law"
                                                                      : "give it one in the file");
  }
  return variable.definition(moment);
}

Formula Variables::value(Variable& variable, const Moment& moment) {
  variable.used = true;
  if (variable.role == Role::Assigned && varies_.emplace(&variable, true).second)
    varies_[&variable] = defined_value(variable, {}).varies;
  const bool varies = variable.role == Role::Assigned ? varies_[&variable] : variable.role != Role::Constant;
  const bool nameable = moment.kind == Moment::Kind::InitialValue && variable.role == Role::State;
  if (!varies || nameable || moment.kind == Moment::Kind::Running)
    return {variable.name, Formula::Binding::Atom, varies};
  if (moment.kind != Moment::Kind::Event) return kept(variable, Moment::start());
  if (variable.role == Role::State) {
    document_.refuse(*moment.event,
                     fmt::format("{}, which reads `{}`", describe(*moment.event), variable.name),
                     "only events that set parameters to known values at known times can be imported");
  }
  if (variable.role == Role::Assigned) return kept(variable, moment);
  reads_.insert(&variable);
  return variable.latest ? *variable.latest : kept(variable, Moment::start());
}

Formula Variables::kept(Variable& variable, const Moment& moment) {
  const auto [entry, is_new] = kept_.try_emplace({&variable, moment.suffix});
  if (is_new) {
    entry->second = names_.claim(variable.name + "_" + moment.suffix);
    script_.add(Script::Part::Derived,
                fmt::format("parameter {} = {}", entry->second, defined_value(variable, moment).text),
                variable.name + (moment.event == nullptr ? " at the start" : " at " + moment.suffix));
  }
  return {entry->second};
}

std::optional<std::string> Variables::start_name(const Variable& variable) const {
  const auto entry = kept_.find({&variable, Moment::start().suffix});
  return entry == kept_.end() ? std::nullopt : std::optional(entry->second);
}

// The rate is a variable of its own, so that a rate that needs itself is a cycle like any other.
Formula Variables::rate_of(Variable& variable, const Moment& moment, const SBase& user) {
  if (variable.role == Role::Assigned && !variable.rate) {
    document_.refuse(user, fmt::format("the rateOf `{}` in {}", variable.name, describe(user)),
                     "only the rate of something that reactions or a rate rule change directly can be used");
  }
  if (!variable.rate) return number(0);
  Variable*& rate = by_key_[variable.name + "'"];
  if (rate == nullptr)
    rate = &variables_.emplace_back(
        Variable{variable.element, names_.claim(variable.name + "_rate"), Role::Assigned, variable.rate});
  return value(*rate, moment);
}

std::string description_of(const Variable& variable) {
  constexpr std::size_t kLongestNote = 400;
  const SBase& element = *variable.element;
  if (!element.getName().empty() && element.getName() != variable.name) return element.getName();
  std::string notes = notes_of(element);
  if (notes.find_first_not_of(" \t\n") != std::string::npos && notes.size() <= kLongestNote) return notes;
  return element.getId() == variable.name ? "" : element.getId();
}

}  // namespace fmodc::sbml
