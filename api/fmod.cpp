#include "fmod/fmod.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/file.hpp"
#include "compiler/compile.hpp"

#include "runtime/analysis/analysis.hpp"
#include "runtime/simulate/simulate.hpp"

namespace fmodc::api {
namespace {

// No internal exception may cross the interface.
template <typename Work>
auto translating_errors(Work work) {
  try {
    return work();
  } catch (const ModelError& error) {
    std::string text;
    for (const Diagnostic& fault : error.diagnostics()) text += diagnostic_text(fault);
    throw Error(std::ranges::all_of(error.diagnostics(), is_misuse) ? Error::Kind::Usage : Error::Kind::Model,
                text);
  } catch (const UsageError& error) {
    throw Error(Error::Kind::Usage, fmt::format("{}; {}", error.what(), error.help()));
  }
}

void require(bool holds, const char* message) {
  if (!holds) throw Error(Error::Kind::Usage, message);
}

std::vector<Warning> warnings_of(const Diagnostics& diagnostics) {
  std::vector<Warning> warnings;
  for (const Diagnostic& one : diagnostics)
    warnings.push_back({std::string(describe(one.code).id), one.message});
  return warnings;
}

Equilibrium equilibrium_of(const fmodc::Equilibrium& found, const fmodc::Model& model) {
  Equilibrium point{std::string(word_for(found.kind)),
                    {},
                    found.stability.eigenvalues,
                    std::string(word_for(found.stability.verdict)),
                    found.stability.reason};
  for (const auto& component : found.state)
    point.state[model.compartments[component.compartment].name] = component.quantity.value;
  return point;
}

}  // namespace

struct Model::State {
  SourcePtr source;
  CompileOptions changes;
  ModelPtr model;

  // A value may give the size of an index, so every change compiles the model again.
  static std::shared_ptr<const State> compiled(const SourcePtr& source, const CompileOptions& changes) {
    return translating_errors([&] {
      return std::make_shared<const State>(State{source, changes, compile(source, changes)});
    });
  }
};

Model Model::load(const std::string& path) {
  return Model(State::compiled(
      std::make_shared<Source>(path, translating_errors([&] { return read_bytes(*disk_files(), path); })),
      {}));
}

Model Model::parse(const std::string& text) {
  return Model(State::compiled(std::make_shared<Source>("model.fmod", text), {}));
}

void Model::set(const std::string& name, double value) {
  require(std::isfinite(value), "a value must be a finite number");
  CompileOptions changes = state_->changes;
  std::erase_if(changes.settings,
                [&](const std::string& setting) { return setting.starts_with(name + " = "); });
  changes.settings.push_back(fmt::format("{} = {}", name, value));
  state_ = State::compiled(state_->source, changes);
}

void Model::set_scenario(const std::string& name) {
  CompileOptions changes = state_->changes;
  changes.scenario = name;
  state_ = State::compiled(state_->source, changes);
}

void Model::set_derivative(const std::string& derivative) {
  CompileOptions changes = state_->changes;
  changes.derivatives = {derivative};
  state_ = State::compiled(state_->source, changes);
}

double Model::value(const std::string& name) const {
  const std::optional<NodeId> node = state_->model->settable(plain_name(name));
  if (!node) throw Error(Error::Kind::Usage, fmt::format("`{}` is not a parameter or a compartment", name));
  return value_at(state_->model->graph, *node, {});
}

std::vector<std::string> Model::compartments() const {
  std::vector<std::string> names;
  for (const Compartment& compartment : state_->model->compartments) names.push_back(compartment.name);
  return names;
}

std::vector<std::string> Model::parameters() const {
  std::vector<std::string> names;
  for (const Parameter& parameter : state_->model->parameters) names.push_back(parameter.name);
  return names;
}

std::vector<Warning> Model::warnings() const { return warnings_of(state_->model->warnings); }

Trajectory Model::simulate(const SimulateOptions& options) const {
  const auto is_finite = [](double t) { return std::isfinite(t); };
  require(options.rtol >= Tolerance::kFinest && options.rtol <= Tolerance::kCoarsest,
          "rtol must be from 1e-13 to 1e-2");
  require(is_finite(options.to.value_or(0)) && std::ranges::all_of(options.at, is_finite),
          "times must be finite");
  require(!options.every || (*options.every > 0 && is_finite(*options.every) && options.at.empty()),
          "`every` must be positive, and cannot go with `at`");
  const fmodc::Model& model = *state_->model;
  Simulation run = translating_errors([&] {
    Simulator simulator(model);
    return fmodc::simulate(simulator, {},
                           {{options.to, options.every, options.at}, {nullptr, 0, {options.rtol, {}}}});
  });
  if (run.failure) throw Error(Error::Kind::Numerical, diagnostic_text(*run.failure));
  Trajectory trajectory{std::move(run.times), {}, warnings_of(run.warnings)};
  const std::vector<NodeId> columns = model.columns();
  for (std::size_t column = 0; column < columns.size(); ++column) {
    std::vector<double>& values = trajectory.columns[model.graph.name(columns[column])];
    for (std::size_t row = 0; row < run.samples.rows(); ++row) values.push_back(run.samples.row(row)[column]);
  }
  return trajectory;
}

Analysis Model::analyze(const AnalyzeOptions& options) const {
  require(std::isfinite(options.at_time.value_or(0)), "times must be finite");
  const fmodc::Model& model = *state_->model;
  const fmodc::Analysis found =
      translating_errors([&] { return fmodc::analyze(model, {}, options.at_time); });
  Analysis analysis{{}, found.reproduction_number_note, {}, found.equilibria_complete, {}};
  if (found.reproduction_number) analysis.reproduction_number = found.reproduction_number->quantity.value;
  for (const fmodc::Equilibrium& point : found.equilibria)
    analysis.equilibria.push_back(equilibrium_of(point, model));
  for (std::size_t k = 0; k < found.claims.size(); ++k)
    analysis.claims.push_back({model.claims[k].span.line(), std::string(word_for(found.claims[k].verdict)),
                               found.claims[k].detail});
  return analysis;
}

}  // namespace fmodc::api
