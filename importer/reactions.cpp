#include "importer/reactions.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace fmodc::sbml {

Reactions::Reactions(const Document& document, Variables& variables)
    : document_(document), variables_(variables) {
  for (unsigned k = 0; k < document.model().getNumReactions(); ++k) {
    const Reaction& reaction = *document.model().getReaction(k);
    if (reaction.isSetFast() && reaction.getFast())
      document.refuse(reaction, "the fast " + describe(reaction).substr(4),
                      "it needs an algebraic equation, which a large rate would only approximate");
    reactions_.emplace_back(&reaction, changes_of(reaction));
    for (const Change& change : reactions_.back().second) changed_.insert(change.state);
  }
  for (Variable& variable : variables.all()) {
    if (!has_flows(variable)) continue;
    variable.rate = [this, &variable](const Moment& moment) {
      Formula total = number(0);
      for (const auto& [reaction, changes] : reactions_) {
        for (const Change& change : changes) {
          if (change.state == &variable)
            total = join(total, change.gain ? "+" : "-", flow_rate(*reaction, change, false, moment));
        }
      }
      return total;
    };
  }
}

std::vector<Reactions::Change> Reactions::changes_of(const Reaction& reaction) {
  std::vector<Change> changes;
  for (const bool gain : {false, true}) {
    const ListOf& side = gain ? *reaction.getListOfProducts() : *reaction.getListOfReactants();
    for (unsigned k = 0; k < side.size(); ++k) {
      const auto& part = dynamic_cast<const SpeciesReference&>(*side.get(k));
      Variable& variable = variables_.find(part.getSpecies(), part);
      const auto* species = dynamic_cast<const Species*>(variable.element);
      if (species != nullptr && species->getBoundaryCondition()) continue;
      Variable& state = variable.amount != nullptr ? *variable.amount : variable;
      if (species == nullptr || species->getConstant() || state.role != Variable::Role::State || state.rate) {
        document_.refuse(reaction,
                         fmt::format("{}, which changes `{}`", describe(reaction), part.getSpecies()),
                         "a reaction changes only species that are not constant and have no rule");
      }
      if (part.isSetStoichiometryMath() || (part.getLevel() > 2 && part.isSetId())) {
        changes.push_back({&state, species, 0, &part, gain});
        continue;
      }
      if (!std::isfinite(part.getStoichiometry()))
        document_.refuse(part, describe(reaction) + ", which lacks a stoichiometry",
                         "give it one in the file");
      auto same = std::ranges::find_if(
          changes, [&](const Change& one) { return one.state == &state && one.varying == nullptr; });
      if (same == changes.end()) same = changes.insert(same, {&state, species});
      same->fixed += (gain ? 1 : -1) * part.getStoichiometry() / part.getDenominator();
      same->gain = same->fixed > 0;
    }
  }
  std::erase_if(changes, [](const Change& change) { return change.varying == nullptr && change.fixed == 0; });
  return changes;
}

Formula Reactions::factor(const Change& change, const Moment& moment) {
  const auto named = [&](const std::string& id) {
    return variables_.value(variables_.find(id, *change.species), moment);
  };
  Formula size = number(std::abs(change.fixed));
  if (const SpeciesReference* part = change.varying) {
    const ASTNode* math = part->isSetStoichiometryMath() ? part->getStoichiometryMath()->getMath() : nullptr;
    size = math != nullptr ? variables_.write(*math, *part, moment) : named(part->getId());
  }
  const std::string& conversion = change.species->isSetConversionFactor()
                                      ? change.species->getConversionFactor()
                                      : document_.model().getConversionFactor();
  return conversion.empty() ? size : join(size, "*", named(conversion));
}

// A kinetic law gives an amount for each unit of time, and usually has the volume as a factor.
Formula Reactions::flow_rate(const Reaction& reaction, const Change& change, bool spelled_out,
                             const Moment& moment) {
  Variable& extent = variables_.find(reaction.getId(), *change.species);
  const Formula volume =
      change.state->volume != nullptr ? variables_.value(*change.state->volume, moment) : number(1);
  const Formula law =
      spelled_out ? variables_.defined_value(extent, moment) : variables_.value(extent, moment);
  const std::optional<Formula> cancelled =
      spelled_out ? variables_.math().write_without(*reaction.getKineticLaw()->getMath(), volume.text,
                                                    variables_.symbols(reaction, moment))
                  : std::nullopt;
  return join(join(factor(change, moment), "*", cancelled.value_or(law)), "/",
              cancelled ? number(1) : volume);
}

void Reactions::write_flows(Script& script, const Reaction& reaction, const std::vector<Change>& changes) {
  struct Route {
    const Change* from = nullptr;
    const Change* to = nullptr;
  };
  std::vector<Route> routes;
  for (const Change& change : changes) {
    if (!change.gain) routes.push_back({&change});
  }
  for (const Change& change : changes) {
    if (!change.gain) continue;
    auto route = std::ranges::find_if(routes, [&](Route one) {
      return one.to == nullptr && one.from->state != change.state &&
             one.from->state->volume == change.state->volume &&
             factor(*one.from, {}).text == factor(change, {}).text;
    });
    if (route == routes.end()) route = routes.insert(route, Route());
    route->to = &change;
  }
  for (const Route route : routes) {
    const Formula rate =
        flow_rate(reaction, route.from != nullptr ? *route.from : *route.to, routes.size() == 1, {});
    script.add(Script::Part::Dynamics,
               fmt::format("flow {}->{} : {}", route.from != nullptr ? route.from->state->name + " " : "",
                           route.to != nullptr ? " " + route.to->state->name : "", rate.text),
               "", routes.size() > 1 ? "" : (reaction.isSetName() ? reaction.getName() : reaction.getId()));
  }
  // Even a reaction that changes nothing is kept.
  if (routes.empty() && reaction.isSetKineticLaw() && reaction.getKineticLaw()->isSetMath())
    variables_.find(reaction.getId(), document_.model()).used = true;
}

void Reactions::write(Script& script) {
  for (const auto& [reaction, changes] : reactions_) write_flows(script, *reaction, changes);
}

}  // namespace fmodc::sbml
