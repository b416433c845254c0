#pragma once

#include "importer/variables.hpp"

namespace fmodc::sbml {

// Events that set parameters at known times. Each such parameter becomes a piecewise expression of t.
class Events {
 public:
  // `times` holds when each event of the file acts. Without it they are only given their times, in parameters
  // named by time_parameter(), so that those can be worked out.
  Events(const Document& document, Variables& variables, Script& script,
         const std::optional<std::vector<double>>& times);

  static std::string time_parameter(std::size_t event);
  // Its value at time t.
  Formula stepped(Variable& variable);

 private:
  struct Schedule {
    const Event* event = nullptr;
    std::string name;
    Formula triggered_at;
    Formula acts_at;
    bool strict = false;  // It has not yet acted at that very time.
    std::optional<Formula> condition = {};
    bool waits = false;
    double time = 0;
    std::set<const Variable*> reads = {}, writes = {};
  };
  struct Bound {
    Formula time;
    bool strict = false;
  };
  struct TriggerParts {
    std::optional<Bound> from, until;
    std::optional<Formula> condition;
  };

  bool is_time(const ASTNode& node, int depth = 0) const;
  Formula constant(const ASTNode& node, const Event& event, std::string_view part);
  void take_apart(const ASTNode& trigger, const Event& event, TriggerParts& parts);
  Schedule schedule_of(const Event& event, std::size_t position);
  void apply(Schedule& schedule);
  bool interfere(const Schedule& earlier, const Schedule& later) const;
  void keep_order(std::span<const Schedule> schedules);

  const Document& document_;
  Variables& variables_;
  Script& script_;
  Names event_names_;
  std::map<const Variable*, std::vector<Case>> steps_;  // Whether it has acted, and the value.
};

}  // namespace fmodc::sbml
