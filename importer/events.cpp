#include "importer/events.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace fmodc::sbml {
namespace {

constexpr const char* kEventHelp = "only events that set parameters at known times can be imported";

void require(std::optional<Formula>& condition, const Formula& also) {
  condition = condition ? join(*condition, "and", also) : also;
}

bool share(const std::set<const Variable*>& a, const std::set<const Variable*>& b) {
  return std::ranges::any_of(a, [&](const Variable* variable) { return b.contains(variable); });
}

}  // namespace

std::string Events::time_parameter(std::size_t event) { return fmt::format("τ{}", event); }

Events::Events(const Document& document, Variables& variables, Script& script,
               const std::optional<std::vector<double>>& times)
    : document_(document), variables_(variables), script_(script) {
  std::vector<Schedule> schedules;
  for (unsigned k = 0; k < document.model().getNumEvents(); ++k) {
    Schedule& schedule = schedules.emplace_back(schedule_of(*document.model().getEvent(k), k));
    if (times) schedule.time = (*times)[k];
    if (!times)
      script.add(Script::Part::Derived, "parameter " + time_parameter(k) + " = " + schedule.acts_at.text);
  }
  if (!times) return;
  std::ranges::stable_sort(schedules, {}, &Schedule::time);
  for (Schedule& schedule : schedules) apply(schedule);
  keep_order(schedules);
}

// The time itself, or a variable that a rule sets to it.
bool Events::is_time(const ASTNode& node, int depth) const {
  if (node.getType() != AST_NAME) return node.getType() == AST_NAME_TIME;
  const Rule* rule = document_.model().getRule(node.getName());
  return depth < 10 && rule != nullptr && rule->isAssignment() && rule->isSetMath() &&
         is_time(*rule->getMath(), depth + 1);
}

Formula Events::constant(const ASTNode& node, const Event& event, std::string_view part) {
  Formula value = variables_.write(node, event, {});
  if (value.varies)
    document_.refuse(event,
                     fmt::format("{}, whose {} depends on `{:.100}`", describe(event), part, value.text),
                     kEventHelp);
  return value;
}

void Events::take_apart(const ASTNode& trigger, const Event& event, TriggerParts& parts) {
  const ASTNodeType_t type = trigger.getType();
  if (type == AST_LOGICAL_AND) {
    for (unsigned k = 0; k < trigger.getNumChildren(); ++k) take_apart(*trigger.getChild(k), event, parts);
    return;
  }
  const bool compares = trigger.isRelational() && type != AST_RELATIONAL_NEQ && trigger.getNumChildren() == 2;
  const bool time_first = compares && is_time(*trigger.getChild(0));
  const bool rises =
      type == AST_RELATIONAL_EQ || time_first == (type == AST_RELATIONAL_GT || type == AST_RELATIONAL_GEQ);
  std::optional<Bound>& bound = rises ? parts.from : parts.until;
  if (bound || !(time_first || (compares && is_time(*trigger.getChild(1)))))
    return require(parts.condition, constant(trigger, event, "trigger"));
  bound = {constant(*trigger.getChild(time_first ? 1 : 0), event, "trigger"),
           type == AST_RELATIONAL_GT || type == AST_RELATIONAL_LT};
  if (type == AST_RELATIONAL_EQ && parts.until) constant(trigger, event, "trigger");
  if (type == AST_RELATIONAL_EQ) parts.until = bound;
}

// An event fires when its trigger turns true. One that is true at the start fires only if its initialValue is
// false.
Events::Schedule Events::schedule_of(const Event& event, std::size_t position) {
  const std::string own_name =
      event_names_.claim(event.isSetId() ? event.getId() : fmt::format("event_{}", position + 1));
  TriggerParts parts;
  const Trigger* trigger = event.getTrigger();
  if (trigger == nullptr || !trigger->isSetMath())
    return {&event, own_name, number(0), number(0), false, number(0)};
  take_apart(*trigger->getMath(), event, parts);
  const Bound from = parts.from.value_or(Bound{number(-1)});
  const bool surely_later =
      from.time.is_number() && !from.time.text.starts_with('-') && (from.strict || from.time.text != "0");
  const bool fires_at_start = trigger->getLevel() > 2 && !trigger->getInitialValue();
  if (!surely_later && !fires_at_start)
    require(parts.condition, join(from.time, from.strict ? ">=" : ">", number(0)));
  const Formula triggered_at =
      surely_later || !fires_at_start ? from.time : call("max", {from.time, number(0)});
  if (parts.until)
    require(parts.condition,
            join(triggered_at, from.strict || parts.until->strict ? "<" : "<=", parts.until->time));

  const bool delayed = event.isSetDelay() && event.getDelay()->isSetMath();
  const Formula delay = delayed ? constant(*event.getDelay()->getMath(), event, "delay") : number(0);
  if (delay.text != "0" && parts.until && trigger->getLevel() > 2 && !trigger->getPersistent())
    document_.refuse(event, describe(event) + ", which can be called off during its delay", kEventHelp);
  Schedule schedule{&event,           own_name,
                    triggered_at,     delay.text == "0" ? from.time : join(triggered_at, "+", delay),
                    from.strict,      parts.condition,
                    delay.text != "0"};
  if (schedule.acts_at.binding != Formula::Binding::Atom && !schedule.acts_at.is_number()) {
    const std::string name = variables_.names().claim(schedule.name + "_time");
    script_.add(Script::Part::Derived, "parameter " + name + " = " + schedule.acts_at.text, event.getName());
    schedule.acts_at = {name};
  }
  return schedule;
}

// All of an event's values are worked out before any is set.
void Events::apply(Schedule& schedule) {
  const Event& event = *schedule.event;
  const bool late_values =
      !event.getUseValuesFromTriggerTime() && (event.getLevel() > 2 || event.getVersion() > 3);
  const Formula read_at = late_values ? call("max", {schedule.acts_at, number(0)}) : schedule.triggered_at;
  const Moment moment{Moment::Kind::Event, read_at, schedule.name, &event};
  std::vector<std::pair<Variable*, Formula>> values;
  for (unsigned k = 0; k < event.getNumEventAssignments(); ++k) {
    const EventAssignment& assignment = *event.getEventAssignment(k);
    if (!assignment.isSetMath()) continue;
    Variable& variable = variables_.find(assignment.getVariable(), event);
    const Formula before = variable.latest ? *variable.latest : variables_.value(variable, Moment::start());
    const Formula value = variables_.write(*assignment.getMath(), event, moment);
    const std::string name = variables_.names().claim(variable.name + "_after_" + schedule.name);
    script_.add(
        Script::Part::Derived,
        fmt::format("parameter {} = {}", name,
                    schedule.condition ? choice(*schedule.condition, value, before).text : value.text));
    values.emplace_back(&variable, Formula{name});
  }
  schedule.reads = variables_.take_reads();
  for (const auto& [variable, value] : values) {
    variable->latest = value;
    schedule.writes.insert(variable);
    steps_[variable].push_back({join(Moment().time, schedule.strict ? ">" : ">=", schedule.acts_at), value});
  }
}

// Whether their order matters. If it is not settled, they are refused.
bool Events::interfere(const Schedule& earlier, const Schedule& later) const {
  if (!share(earlier.writes, later.writes) && !share(earlier.writes, later.reads) &&
      !share(earlier.reads, later.writes))
    return false;
  const auto refuse = [&](std::string_view why, std::string help) {
    document_.refuse(*later.event, fmt::format("the events `{}` and `{}`, {}", earlier.name, later.name, why),
                     std::move(help));
  };
  if (std::max(earlier.time, 0.0) == std::max(later.time, 0.0))
    refuse("which act on one value at the same time", "join them into one event");
  if (later.waits && share(earlier.writes, later.reads))
    refuse("of which the delayed one reads what the other sets", kEventHelp);
  return true;
}

// An order that follows from two others needs no check, so n events on one value have n - 1.
void Events::keep_order(std::span<const Schedule> schedules) {
  std::vector<std::vector<bool>> follows;
  for (const Schedule& later : schedules) {
    std::vector<bool> known(follows.size(), false);
    for (std::size_t k = follows.size(); k-- > 0;) {
      const Schedule& earlier = schedules[k];
      if (!interfere(earlier, later) || known[k]) continue;
      for (std::size_t before = 0; before < k; ++before) known[before] = known[before] || follows[k][before];
      known[k] = true;
      if (earlier.acts_at.is_number() && later.acts_at.is_number()) continue;
      script_.add(
          Script::Part::Derived,
          fmt::format("parameter {} = {}", variables_.names().claim(earlier.name + "_before_" + later.name),
                      call("sqrt", {join(later.acts_at, "-", earlier.acts_at)}).text),
          "a check: it is undefined, and stops the run, if these events change their order");
    }
    follows.push_back(std::move(known));
  }
}

Formula Events::stepped(Variable& variable) {
  const std::vector<Case> latest_first(steps_[&variable].rbegin(), steps_[&variable].rend());
  return first_case(latest_first, variables_.value(variable, Moment::start()));
}

}  // namespace fmodc::sbml
