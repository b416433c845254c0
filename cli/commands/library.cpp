#include "cli/commands/commands.hpp"
#include "cli/output.hpp"
#include "compiler/expand/modules.hpp"
#include "grammar/parser.hpp"
#include "render/text_layout.hpp"

namespace fmodc::cli {
namespace {

// Markdown that also reads well on a terminal. A module's first line is a comment that describes it.
std::string reference_of(const LibraryModule& module) {
  const Source source(module.name(), module.text);
  std::string text = fmt::format("\n## use {}\n\n{}\n", module.name(), wrap(source.line_text(1).substr(2)));
  Diagnostics none;
  for (const syntax::Statement& function : parse_model(source, none)) {
    const Span definition{&source, function.name->span.begin, function.value->span.end};
    text += fmt::format("- `{}`  \n  {}\n", definition.text(), function.text);
  }
  return text;
}

}  // namespace

ExitCode run_library(const Arguments& arguments) {
  std::string text;
  std::vector<std::string> names;
  for (const LibraryModule& module : standard_library()) {
    if (names.emplace_back(module.name()) == arguments.subject || arguments.subject.empty())
      text += reference_of(module);
  }
  if (text.empty()) {
    throw UsageError(fmt::format("the standard library has no module `{}`", arguments.subject),
                     suggest(arguments.subject, names, "its modules are " + list_words(names)));
  }
  Output output(arguments.output);
  output.write(
      "# The standard library\n\n" +
      wrap("`fmodc library` prints this page. A line such as `use incidence` gives a model that module's "
           "functions. A function of your own takes the place of one with the same name.") +
      text);
  output.commit();
  return ExitCode::Done;
}

}  // namespace fmodc::cli
