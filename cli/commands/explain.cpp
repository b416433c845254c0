#include <algorithm>

#include "cli/commands/commands.hpp"
#include "cli/output.hpp"
#include "cli/spelling.hpp"
#include "render/text_layout.hpp"

namespace fmodc::cli {
namespace {

std::string indented(std::string_view lines) {
  std::string text;
  for (const char c : lines) text += (text.empty() || text.back() == '\n' ? "    " : "") + std::string(1, c);
  return text;
}

std::string explanation_of(const CatalogueEntry& entry) {
  std::vector<ExampleOption> options = entry.options;
  options.insert(options.end(), entry.failing_options.begin(), entry.failing_options.end());
  const std::string flags = " under " + spell(mention(entry.command, mention(options)), as_typed);
  const std::string data =
      entry.failing_data.empty() ? "" : "With this in data.csv:\n\n" + indented(entry.failing_data) + '\n';
  std::string remedy = "Without those flags it runs cleanly.\n";
  if (entry.corrected_data != entry.failing_data)
    remedy = "Corrected data:\n\n" + indented(entry.corrected_data);
  if (entry.corrected != entry.failing) remedy = "Corrected:\n\n" + indented(entry.corrected);
  return fmt::format("{}: {}\n\n{}\nThis model causes it{}:\n\n{}\n{}", entry.id, entry.title,
                     wrap(spell(entry.explanation, as_typed)), flags, indented(entry.failing), data + remedy);
}

}  // namespace

ExitCode run_explain(const Arguments& arguments) {
  Output output(std::nullopt);
  if (arguments.subject.empty()) {
    for (const CatalogueEntry& entry : catalogue()) output.print("{}  {}\n", entry.id, entry.title);
  } else {
    std::string id = arguments.subject;
    if (id.front() == 'e' || id.front() == 'w') id.front() = id.front() == 'e' ? 'E' : 'W';
    const auto entry = std::ranges::find(catalogue(), id, &CatalogueEntry::id);
    if (entry == catalogue().end())
      throw UsageError(fmt::format("`{}` is not a code", arguments.subject),
                       "`fmodc explain` lists them all");
    output.write(explanation_of(*entry));
  }
  output.commit();
  return ExitCode::Done;
}

}  // namespace fmodc::cli
