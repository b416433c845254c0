// The helper that the library starts; see api/sbml_helper.cpp. Its one argument is the name under which the
// file is shown, and the file's bytes come on standard input. It writes one JSON object, with the
// "diagnostics" and, unless the file is refused, the model's "text".
#include <cstdio>
#include <nlohmann/json.hpp>

#include "base/file.hpp"
#include "importer/translation.hpp"

namespace fmodc::sbml {
namespace {

using Json = nlohmann::json;

Json as_json(const Diagnostics& diagnostics) {
  Json list = Json::array();
  for (const Diagnostic& diagnostic : diagnostics) {
    Json& item = list.emplace_back();
    item["code"] = std::string(describe(diagnostic.code).id);
    item["message"] = diagnostic.message;
    item["help"] = diagnostic.help;
    Json& place = item["place"];
    if (!diagnostic.place) continue;
    place["file"] = diagnostic.place->file;
    place["line"] = diagnostic.place->line;
    place["column"] = diagnostic.place->column;
    place["before"] = diagnostic.place->before;
    place["marked"] = diagnostic.place->marked;
    place["after"] = diagnostic.place->after;
  }
  return list;
}

Json answer_for(const std::string& name) {
  Json answer;
  try {
    Document document(name, read_bytes(*disk_files(), "-"));
    const Translation model = import_model(document);
    answer["text"] = model.text;
    answer["diagnostics"] = as_json(model.warnings);
  } catch (const ModelError& error) {
    answer["diagnostics"] = as_json({error.diagnostics().front()});
  }
  return answer;
}

}  // namespace
}  // namespace fmodc::sbml

int main(int count, char** words) try {
  if (count != 2) {
    std::fputs("This program is part of fmodc; use `fmodc import`.\n", stderr);
    return 2;
  }
  // A file's name need not be UTF-8.
  const std::string text =
      fmodc::sbml::answer_for(words[1]).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  return std::fputs(text.c_str(), stdout) != EOF && std::fflush(stdout) == 0 ? 0 : 70;
} catch (const std::exception& error) {
  std::fprintf(stderr, "fmodc: internal error: %s\n", error.what());
  return 70;
}
