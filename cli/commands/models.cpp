#include "cli/commands/commands.hpp"
#include "cli/model_input.hpp"
#include "cli/output.hpp"
#include "render/json.hpp"
#include "render/text_layout.hpp"

namespace fmodc::cli {

ExitCode run_models(const Arguments& arguments) {
  const Format format = arguments.subject.ends_with(".csv")
                            ? Format::Text
                            : choose_format(arguments, {Format::Text, Format::Json});
  const BundledFile* chosen =
      find_bundled(arguments.subject, arguments.subject.ends_with(".csv") ? ".csv" : ".fmod");
  if (chosen == nullptr && !arguments.subject.empty()) {
    throw UsageError(fmt::format("there is no bundled model `{}`", arguments.subject),
                     suggest(arguments.subject, bundled_names(".fmod"), "`fmodc models` lists them"));
  }
  TextRows rows;
  JsonValue document = json_document({});
  for (const BundledFile& bundled : chosen != nullptr ? std::span(chosen, 1) : bundled_files()) {
    if (!bundled.name.ends_with(".fmod")) continue;
    const ModelPtr model = compile(std::make_shared<Source>(std::string(bundled.name), bundled.text));
    const std::string name(bundled.name.substr(0, bundled.name.rfind('.')));
    rows.push_back({name, model->title});
    document["models"].push_back({{"name", name}, {"title", model->title}, {"text", bundled.text}});
  }
  Output output(arguments.output);
  if (format == Format::Json) {
    output.write(dump(document, 2) + '\n');
  } else if (chosen != nullptr) {
    output.write(chosen->text);
  } else {
    output.write(align_columns(rows, 0) +
                 "\nRun one with `fmodc simulate NAME`, or copy it with `fmodc models NAME -o mine.fmod`.\n");
  }
  output.commit();
  return ExitCode::Done;
}

}  // namespace fmodc::cli
