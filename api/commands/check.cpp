#include "api/call.hpp"
#include "api/model_state.hpp"
#include "compiler/print.hpp"
#include "fmod/commands.hpp"
#include "render/model_summary.hpp"

namespace fmodc::api {

CheckResult check(const Model& model, const CheckRequest& request) {
  const ModelState& state = ModelAccess::state_of(model);
  return run_command<CheckResult>(state.spelling, request.output, {}, [&](Call& call, CheckResult& result) {
    const std::optional<Format> format = call.format({Format::Text, Format::Json});
    call.refuse_figure();
    const ModelPtr compiled = state.settled();
    const Diagnostics known = call.warn_of_unused(state);
    result.name = compiled->name;
    result.title = compiled->title;
    for (const Compartment& compartment : compiled->compartments) {
      result.equations[compartment.name] = fmodc::to_text(compiled->graph, compartment.rate.node);
      result.derivatives[compartment.name] =
          compiled->describe(compiled->derivatives[compartment.derivative]);
    }
    for (const Scenario& scenario : compiled->scenarios) result.scenarios.push_back(scenario.name);
    if (format == Format::Text) call.write(render::model_summary(*compiled));
    if (format == Format::Json) call.write(render::model_json(*compiled, spell(known, state.spelling)));
  });
}

}  // namespace fmodc::api
