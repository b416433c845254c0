#include <fmt/format.h>

#include <algorithm>

#include "api/faults.hpp"
#include "api/model_state.hpp"
#include "api/spelling.hpp"
#include "fmod/commands.hpp"

namespace fmodc::api {
namespace {

template <typename Edit>
Model edited(const ModelState& state, Edit edit) {
  CompileOptions changes = state.changes;
  edit(changes);
  return publishing_faults(state.spelling, [&] { return ModelAccess::model_of(state.with(changes)); });
}

}  // namespace

Model Model::load(const std::string& path) {
  return publishing_faults(spelling_of({}), [&] {
    return ModelAccess::model_of(ModelState::compile({path, read_bytes(*disk_files(), path)}, {}, {}));
  });
}

Model Model::parse(const std::string& text) {
  return publishing_faults(spelling_of({}), [&] {
    return ModelAccess::model_of(ModelState::compile({"model.fmod", text}, {}, {}));
  });
}

void Model::set(const std::string& name, double value) {
  *this = publishing_faults(state_->spelling,
                            [&] { return ModelAccess::model_of(state_->with_value(name, value)); });
}

void Model::set_scenario(const std::string& name) {
  *this = edited(*state_, [&](CompileOptions& changes) { changes.scenario = name; });
}

void Model::set_derivative(const std::string& derivative) {
  *this = edited(*state_, [&](CompileOptions& changes) { changes.derivatives = {derivative}; });
}

double Model::value(const std::string& name) const {
  return publishing_faults(state_->spelling, [&] {
    const fmodc::Model& model = *state_->compiled;
    if (const std::optional<NodeId> node = model.settable(plain_name(name)))
      return value_at(model.graph, *node, state_->pins);
    const std::vector<std::string> names = model.settable_names();
    throw UsageError(fmt::format("`{}` is not a parameter or a compartment", name),
                     suggest(name, names, "the model has " + list_words(names)));
  });
}

std::vector<std::string> Model::compartments() const {
  std::vector<std::string> names;
  for (const Compartment& compartment : state_->compiled->compartments) names.push_back(compartment.name);
  return names;
}

std::vector<std::string> Model::parameters() const {
  std::vector<std::string> names;
  for (const Parameter& parameter : state_->compiled->parameters) names.push_back(parameter.name);
  return names;
}

std::vector<Warning> Model::warnings() const {
  return as_warnings(joined(state_->warnings, state_->unused()), state_->spelling);
}

Trajectory Model::simulate(const SimulateOptions& options) const {
  SimulateRequest request{{options.to, options.every, options.at}};
  request.solver.rtol = options.rtol;
  // Here a listed time may lie beyond the end, and then lengthens the run.
  if (options.to && !options.at.empty())
    request.times.to = std::max(*options.to, std::ranges::max(options.at));
  SimulateResult result = api::simulate(*this, request);
  if (!result.failures.empty())
    throw Fault(Error::Kind::Numerical, to_text(result.failures.front()), result.failures);
  return std::move(result.runs.front().trajectory);
}

Analysis Model::analyze(const AnalyzeOptions& options) const {
  return api::analyze(*this, {options.at_time}).analysis;
}

}  // namespace fmodc::api
