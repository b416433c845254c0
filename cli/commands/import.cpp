#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/model_input.hpp"
#include "cli/output.hpp"

namespace fmodc::cli {

ExitCode run_import(const Arguments& arguments) {
  Output output(arguments.output, {arguments.subject});
  const api::ImportResult result = api::import_model(
      api::read_input(arguments.subject, api::InputKind::Other, environment()), environment());
  print_diagnostics(result.warnings);
  output.write(result.text);
  output.commit();
  if (!output.is_standard())
    print_note(fmt::format("try `fmodc simulate {} --to 200 --derivative 'caputo(0.9)'`", *arguments.output));
  return ExitCode::Done;
}

}  // namespace fmodc::cli
