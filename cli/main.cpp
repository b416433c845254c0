#include <fmt/format.h>

#include <new>

#include "base/limits.hpp"
#include "cli/arguments.hpp"
#include "cli/console.hpp"

namespace fmodc::cli {
namespace {

ExitCode refuse_usage(const std::string& message, const std::string& help) {
  print_diagnostics({{true, "", message, help}});
  return ExitCode::Usage;
}

// A fault that the command line itself finds, such as a full disk.
ExitCode refuse(const Diagnostic& fault) {
  print_error_text(diagnostic_text(fault, uses_colour(Stream::Error)));
  return ExitCode::ModelFault;
}

ExitCode refuse(const api::Fault& fault) {
  print_diagnostics(fault.diagnostics());
  if (fault.kind() != api::Error::Kind::Usage) {
    if (fault.diagnostics().size() > limits::kReportedErrors)
      print_note("stopping here; mend these errors first");
    return ExitCode::ModelFault;
  }
  if (fault.diagnostics().front().code.empty()) return ExitCode::Usage;
  return refuse_usage("a flag does not fit this model",
                      "mend it as shown above; `fmodc check MODEL` lists the model's names");
}

ExitCode run(int count, const char* const* words) {
  try {
    const Arguments arguments = parse_arguments(count, words);
    return arguments.command != nullptr ? arguments.command(arguments) : ExitCode::Done;
  } catch (const api::Fault& fault) {
    return refuse(fault);
  } catch (const ModelError& error) {
    return refuse(error.diagnostics().front());
  } catch (const UsageError& error) {
    return refuse_usage(error.what(), error.help());
  } catch (const std::bad_alloc&) {
    return refuse(
        {Code::TooLarge, {}, "there is not enough memory", "ask for fewer rows, or use a smaller model"});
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
