#include <fmt/format.h>

#include <new>

#include "base/limits.hpp"
#include "base/unicode.hpp"
#include "cli/arguments.hpp"
#include "cli/console.hpp"
#include "cli/spelling.hpp"

namespace fmodc::cli {
namespace {

ExitCode run(int count, const char* const* words) {
  try {
    const Arguments arguments = parse_arguments(count, words);
    return arguments.command != nullptr ? arguments.command(arguments) : ExitCode::Done;
  } catch (const ModelError& error) {
    print_diagnostics(error.diagnostics());
    if (error.diagnostics().size() > limits::kReportedErrors)
      print_note("stopping here; mend these errors first");
    return ExitCode::ModelFault;
  } catch (const UsageError& error) {
    print_error_text(printable(fmt::format("fmodc: error: {}\n  help: {}\n", spell(error.what(), as_typed),
                                           spell(error.help(), as_typed))));
    return ExitCode::Usage;
  } catch (const std::bad_alloc&) {
    print_diagnostics(
        {{Code::TooLarge, {}, "there is not enough memory", "ask for fewer rows, or use a smaller model"}});
    return ExitCode::ModelFault;
  } catch (const std::exception& error) {
    print_error_text(fmt::format(
        "fmodc: internal error: {}\n  help: this is a fault in fmodc; please report it with the model\n",
        error.what()));
    return ExitCode::Internal;
  }
}

}  // namespace
}  // namespace fmodc::cli

int main(int count, char** words) { return static_cast<int>(fmodc::cli::run(count, words)); }
