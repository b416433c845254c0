#pragma once

#include "importer/variables.hpp"

namespace fmodc::sbml {

// Turns each reaction into flows: from a species that it uses up to one that it makes at the same rate, and
// otherwise from or to the outside.
class Reactions {
 public:
  // Gives each species that reactions change its rate.
  Reactions(const Document& document, Variables& variables);

  void write(Script& script);
  bool has_flows(const Variable& variable) const { return changed_.contains(&variable); }

 private:
  // What one reaction does to one species.
  struct Change {
    Variable* state = nullptr;
    const Species* species = nullptr;
    double fixed = 0;  // The net stoichiometry, unless it is `varying`.
    const SpeciesReference* varying = nullptr;
    bool gain = false;
  };

  std::vector<Change> changes_of(const Reaction& reaction);
  // The size of the change for each unit of the reaction's rate, before any division by the volume.
  Formula factor(const Change& change, const Moment& moment);
  Formula flow_rate(const Reaction& reaction, const Change& change, bool spelled_out, const Moment& moment);
  void write_flows(Script& script, const Reaction& reaction, const std::vector<Change>& changes);

  const Document& document_;
  Variables& variables_;
  std::vector<std::pair<const Reaction*, std::vector<Change>>> reactions_;
  std::set<const Variable*> changed_;
};

}  // namespace fmodc::sbml
