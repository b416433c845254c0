#include "api/model_state.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "api/spelling.hpp"
#include "compiler/unused.hpp"
#include "compiler/values.hpp"

namespace fmodc::api {
namespace {

class CallersFiles final : public Files {
 public:
  explicit CallersFiles(Environment environment) : environment_(std::move(environment)) {}

  std::optional<std::string> read(const std::string& path, Accept /*accept*/) const override {
    return environment_.read_file(identity(path));
  }

 private:
  Environment environment_;
};

bool shapes_model(const fmodc::Model& model, NodeId node) {
  return model.graph[node].op == Op::Parameter && model.parameters[model.graph[node].index].shapes_model;
}

}  // namespace

FilesPtr files_of(const Environment& environment) {
  return environment.read_file ? std::make_shared<CallersFiles>(environment) : disk_files();
}

Diagnostics other_than(const Diagnostics& known, Diagnostics all) {
  std::erase_if(all, [&](const fmodc::Diagnostic& one) {
    return std::ranges::count(known, one.message, &fmodc::Diagnostic::message) > 0;
  });
  return all;
}

Diagnostics joined(Diagnostics first, const Diagnostics& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

ModelState ModelState::compile(const InputFile& file, const CompileRequest& request,
                               const Environment& environment) {
  CompileOptions changes{request.scenario, request.settings, request.derivatives};
  changes.files = remembering(files_of(environment));
  return ModelState{std::make_shared<InputFile>(file), spelling_of(environment), {}, {}, {}, {}}.with(
      std::move(changes));
}

ModelState ModelState::with(CompileOptions other) const {
  const ModelPtr model = fmodc::compile(
      compiled ? compiled->sources.front() : std::make_shared<Source>(file->name, file->bytes), other);
  return {file, spelling, std::move(other), model, {}, model->warnings};
}

ModelState ModelState::with_value(const std::string& name, double value) const {
  if (!std::isfinite(value)) throw UsageError("a value must be a finite number", "give one for " + name);
  ModelState next = *this;
  const std::string plain = plain_name(name);
  std::erase_if(next.changes.settings,
                [&](const std::string& old) { return old.starts_with(plain + " = "); });
  const std::optional<NodeId> node = compiled->settable(plain);
  next.changes.settings.push_back(fmt::format("{} = {}", node ? plain : name, value));
  if (!node || shapes_model(*compiled, *node)) return with(std::move(next.changes));

  std::erase_if(next.pins, [&](const Pin& pin) { return pin.node == *node; });
  next.pins.push_back({*node, value});
  next.warnings = other_than(check_values(*compiled, constants()), warnings);
  std::ranges::move(require_valid(*compiled, next.constants()), std::back_inserter(next.warnings));
  return next;
}

Diagnostics ModelState::unused(std::span<const NodeId> varied) const {
  std::vector<NodeId> set;
  for (const Pin& pin : pins) set.push_back(pin.node);
  return unused_parameters(*compiled, set, varied);
}

}  // namespace fmodc::api
