#include "importer/stopwatches.hpp"

#include <fmt/format.h>

#include <map>

namespace fmodc::sbml {
namespace {

using Mentions = std::map<std::string, int>;

void count_names(const ASTNode& node, Mentions& mentions) {
  if (node.getType() == AST_NAME) ++mentions[node.getName()];
  for (unsigned k = 0; k < node.getNumChildren(); ++k) count_names(*node.getChild(k), mentions);
}

// How often each id is read or set.
Mentions mentions_in(::Model& model) {
  Mentions mentions = {{model.getConversionFactor(), 1}};
  const std::unique_ptr<List> elements(model.getAllElements());
  while (elements->getSize() > 0) {
    const auto* element = static_cast<const SBase*>(elements->remove(0));
    if (const ASTNode* math = element->getMath()) count_names(*math, mentions);
    if (const auto* species = dynamic_cast<const Species*>(element))
      ++mentions[species->getConversionFactor()];
    if (const auto* rule = dynamic_cast<const Rule*>(element)) ++mentions[rule->getVariable()];
    if (const auto* start = dynamic_cast<const InitialAssignment*>(element)) ++mentions[start->getSymbol()];
    if (const auto* jump = dynamic_cast<const EventAssignment*>(element)) ++mentions[jump->getVariable()];
  }
  return mentions;
}

}  // namespace

Diagnostics remove_stopwatches(Document& document) {
  ::Model& model = document.model();
  Mentions mentions = mentions_in(model);
  Diagnostics warnings;
  for (unsigned k = model.getNumEvents(); k-- > 0 && model.getNumReactions() > 0;) {
    const Event& event = *model.getEvent(k);
    const EventAssignment* noted =
        event.getNumEventAssignments() == 1 ? event.getEventAssignment(0) : nullptr;
    if (noted == nullptr || !noted->isSetMath() || noted->getMath()->getType() != AST_NAME_TIME ||
        mentions[noted->getVariable()] != 1 || model.getParameter(noted->getVariable()) == nullptr)
      continue;
    warnings.emplace_back(
        Code::ImportCaveat, document.span(event),
        fmt::format("{} cannot be imported, so it is left out, with the parameter `{}` in which it "
                    "notes the time; nothing else depends on either",
                    describe(event), noted->getVariable()),
        "for the time of a peak, use " + mention(Command::Sweep, mention(Option::Report, "argmax(X)")));
    const std::unique_ptr<SBase> parameter(model.removeParameter(noted->getVariable()));
    const std::unique_ptr<SBase> removed(model.removeEvent(k));
  }
  return warnings;
}

}  // namespace fmodc::sbml
