#include "api/bundled.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace fmodc::api {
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
    if (file.name.ends_with(ending)) names.push_back(file.stem());
  }
  return names;
}

}  // namespace fmodc::api
