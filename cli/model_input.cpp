#include "cli/model_input.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>

#include "cli/console.hpp"
#include "grammar/limits.hpp"

namespace fmodc::cli {
namespace {

constexpr auto kBundled = std::to_array<BundledModel>({
#include "models.inc"
});

[[noreturn]] void cannot_read(const std::string& path, const std::string& help) {
  throw ModelError(Code::Unreadable, {}, fmt::format("cannot read `{}`: {}", path, std::strerror(errno)),
                   help);
}

std::string read_all(std::FILE* file, const std::string& path) {
  std::string bytes;
  std::array<char, 4096> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file)) {
    bytes.append(block.data(), count);
    if (bytes.size() <= limits::kFileBytes) continue;
    throw ModelError(Code::TooLarge, {},
                     fmt::format("`{}` passes the limit of {} bytes for a model", path, limits::kFileBytes),
                     "check that this is the model file");
  }
  if (std::ferror(file) != 0) cannot_read(path, "give the path of a .fmod file");
  return bytes;
}

SourcePtr read_model(const std::string& path) {
  if (path == "-") return std::make_shared<Source>("<stdin>", read_all(stdin, path));
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), &std::fclose);
  if (file) return std::make_shared<Source>(path, read_all(file.get(), path));
  if (errno != ENOENT) cannot_read(path, "check the path and the file's permissions");
  if (const BundledModel* bundled = find_bundled(path)) {
    print_note(fmt::format("there is no file {} here, so this is the bundled model {}", path, bundled->name));
    return std::make_shared<Source>(fmt::format("{}.fmod", bundled->name), bundled->text);
  }
  cannot_read(path, suggest(path.substr(0, path.rfind(".fmod")), bundled_names(),
                            "check the path; `fmodc models` lists the bundled models"));
}

// A wrong name or bad syntax in a flag is wrong usage, not a fault of the model.
bool is_misuse(const Diagnostic& fault) {
  const bool in_flag = fault.place && fault.place->file.starts_with("--");
  return in_flag && fault.code != Code::OrderOutOfRange && fault.code != Code::BadValue &&
         fault.code != Code::Cycle;
}

}  // namespace

std::span<const BundledModel> bundled_models() { return kBundled; }

const BundledModel* find_bundled(std::string_view name) {
  if (name.ends_with(".fmod")) name = name.substr(0, name.rfind('.'));
  const auto* model = std::ranges::find(kBundled, name, &BundledModel::name);
  return model == kBundled.end() ? nullptr : model;
}

std::vector<std::string> bundled_names() {
  std::vector<std::string> names;
  for (const BundledModel& model : kBundled) names.emplace_back(model.name);
  return names;
}

ModelPtr load_model(const Arguments& arguments) {
  try {
    ModelPtr model = compile(read_model(arguments.subject), arguments.changes);
    print_diagnostics(model->warnings);
    return model;
  } catch (const ModelError& error) {
    if (!std::ranges::all_of(error.diagnostics(), is_misuse)) throw;
    print_diagnostics(error.diagnostics());
    throw UsageError("a flag does not fit this model",
                     "mend it as shown above; `fmodc check MODEL` lists the model's names");
  }
}

}  // namespace fmodc::cli
