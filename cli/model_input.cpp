#include "cli/model_input.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "base/file.hpp"
#include "cli/console.hpp"

namespace fmodc::cli {
namespace {

constexpr auto kBundled = std::to_array<BundledFile>({
#include "models.inc"
});

}  // namespace

std::span<const BundledFile> bundled_files() { return kBundled; }

const BundledFile* find_bundled(std::string_view name, std::string_view ending) {
  const std::string whole = fmt::format("{}{}", name, name.ends_with(ending) ? "" : ending);
  const auto* file = std::ranges::find(kBundled, whole, &BundledFile::name);
  return file == kBundled.end() ? nullptr : file;
}

std::vector<std::string> bundled_names(std::string_view ending) {
  std::vector<std::string> names;
  for (const BundledFile& file : kBundled) {
    if (file.name.ends_with(ending))
      names.emplace_back(file.name.substr(0, file.name.size() - ending.size()));
  }
  return names;
}

InputFile read_input(const std::string& path, std::string_view ending) {
  if (path == "-") return {"<stdin>", read_bytes(*disk_files(), path)};
  if (access(path.c_str(), F_OK) == 0 || errno != ENOENT) return {path, read_bytes(*disk_files(), path)};
  const bool is_model = ending == ".fmod";
  if (const BundledFile* bundled = find_bundled(path, ending)) {
    print_note(fmt::format("there is no file {} here, so this is the bundled {} {}", path,
                           is_model ? "model" : "data", bundled->name.substr(0, bundled->name.rfind('.'))));
    return {std::string(bundled->name), std::string(bundled->text)};
  }
  throw ModelError(
      Code::Unreadable, {}, fmt::format("cannot read `{}`: No such file or directory", path),
      suggest(path.substr(0, path.rfind(ending)), bundled_names(ending),
              is_model ? "check the path; `fmodc models` lists the bundled models" : "check the path"));
}

ModelPtr compile_for_command(const SourcePtr& source, const CompileOptions& changes) {
  try {
    return compile(source, changes);
  } catch (const ModelError& error) {
    if (!std::ranges::all_of(error.diagnostics(), is_misuse)) throw;
    print_diagnostics(error.diagnostics());
    throw UsageError("a flag does not fit this model",
                     "mend it as shown above; `fmodc check MODEL` lists the model's names");
  }
}

ModelPtr load_model(const Arguments& arguments) {
  const InputFile input = read_input(arguments.subject, ".fmod");
  ModelPtr model = compile_for_command(std::make_shared<Source>(input.name, input.bytes), arguments.changes);
  print_diagnostics(model->warnings);
  return model;
}

std::vector<std::string> input_paths(const Arguments& arguments, const Model& model) {
  std::vector<std::string> paths = model.files;
  paths.insert(paths.end(), {arguments.subject, arguments.data});
  return paths;
}

}  // namespace fmodc::cli
