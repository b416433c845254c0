#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace fmodc::api {

// A model, or its data, from models/.
struct BundledFile {
  std::string_view name;
  std::string_view text;

  std::string stem() const { return std::string(name.substr(0, name.rfind('.'))); }
};

std::span<const BundledFile> bundled_files();
// The name may leave out the ending.
const BundledFile* find_bundled(std::string_view name, std::string_view ending);
// Without the ending.
std::vector<std::string> bundled_names(std::string_view ending);

}  // namespace fmodc::api
