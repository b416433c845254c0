// The helper that `fmodc import` starts. It takes a path, or - for standard input, and writes the model to
// standard output. A refusal goes to standard error, with exit code 1.
#include <fmt/format.h>

#include "base/file.hpp"
#include "importer/translation.hpp"

int main(int count, char** words) try {
  if (count != 2) {
    std::fputs("This program is part of fmodc; use `fmodc import`.\n", stderr);
    return 2;
  }
  const std::string path = words[1];
  try {
    fmodc::sbml::Document document(path == "-" ? "<stdin>" : path,
                                   fmodc::read_bytes(*fmodc::disk_files(), path));
    const fmodc::sbml::Translation model = fmodc::sbml::import_model(document);
    for (const fmodc::Diagnostic& warning : model.warnings)
      fmt::print(stderr, "{}", diagnostic_text(warning));
    fmt::print("{}", model.text);
    return std::fflush(stdout) == 0 ? 0 : 70;
  } catch (const fmodc::ModelError& error) {
    fmt::print(stderr, "{}", diagnostic_text(error.diagnostics().front()));
    return 1;
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "fmodc: internal error: %s\n", error.what());
  return 70;
}
