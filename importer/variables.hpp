#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <utility>

#include "importer/mathml.hpp"

namespace fmodc::sbml {

// When an expression is read.
struct Moment {
  enum class Kind {
    Running,
    InitialValue,  // At the start, in a compartment's declaration, where other compartments may be named.
    Start,         // At the start, in a parameter.
    Event,
  };

  Kind kind = Kind::Running;
  Formula time = {"t", Formula::Binding::Atom, true};
  std::string suffix = {};  // Of the parameters that hold values from this moment.
  const SBase* event = nullptr;

  static Moment start(Kind kind = Kind::Start) { return {kind, number(0), "0"}; }
};

// Anything that SBML's mathematics can name, and what it becomes in the model.
struct Variable {
  enum class Role {
    Constant,  // A parameter.
    Assigned,  // A let or an output.
    Stepped,   // The same, but set by events.
    State,     // A compartment.
  };
  using Definition = std::function<Formula(const Moment&)>;

  const SBase* element = nullptr;
  std::string name;
  Role role = Role::Constant;
  Definition
      definition;  // The initial value, or if it is assigned the value at all times. Empty if there is none.
  Definition rate = {};  // From a rate rule, or from reactions.
  // A species' size, when its symbol is a concentration.
  Variable* volume = nullptr;
  // Where that volume changes, the species' amount is the state.
  Variable* amount = nullptr;
  std::optional<Formula> latest = {};  // Of a stepped variable, after the events so far.
  bool used = false;
};

// The model's variables, and their values at any moment. A value that needs a name of its own is added to the
// script as a parameter.
class Variables {
 public:
  Variables(const Document& document, Script& script);

  std::deque<Variable>& all() { return variables_; }
  Names& names() { return names_; }
  // `user` is named if there is none. A reaction's local parameters hide others.
  Variable& find(const std::string& id, const SBase& user);

  Symbols symbols(const SBase& owner, const Moment& moment);
  MathWriter& math() { return math_; }
  Formula write(const ASTNode& node, const SBase& owner, const Moment& moment) {
    return math_.write(node, symbols(owner, moment));
  }
  Formula value(Variable& variable, const Moment& moment);
  Formula defined_value(Variable& variable, const Moment& moment);
  // The parameter that holds its initial value, if something has needed one.
  std::optional<std::string> start_name(const Variable& variable) const;
  // The stepped variables that have been read since the last call.
  std::set<const Variable*> take_reads() { return std::exchange(reads_, {}); }

 private:
  Variable& add(const std::string& key, const SBase& element, const std::string& name,
                std::optional<double> value);
  Variable::Definition from_math(const ASTNode& node, const SBase& owner);
  void add_elements();
  void add_reaction(const Reaction& reaction);
  void apply_rules();
  void settle_species(const Species& species);
  bool follows_events(const Variable& variable, std::set<const Variable*>& seen);
  Formula kept(Variable& variable, const Moment& moment);
  Formula rate_of(Variable& variable, const Moment& moment, const SBase& user);

  const Document& document_;
  Script& script_;
  MathWriter math_;
  Names names_;
  std::deque<Variable> variables_;
  std::map<std::string, Variable*> by_key_;  // The id, or REACTION.ID for a local parameter.
  std::map<const Variable*, bool> varies_;
  std::map<std::pair<const Variable*, std::string>, std::string> kept_;
  std::set<const Variable*> reads_;
};

// What follows a declaration: the element's name, or else its notes.
std::string description_of(const Variable& variable);

}  // namespace fmodc::sbml
