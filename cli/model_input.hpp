#pragma once

#include <span>
#include <string_view>

#include "cli/arguments.hpp"

namespace fmodc::cli {

struct BundledModel {
  std::string_view name;
  std::string_view text;
};

std::span<const BundledModel> bundled_models();
// With or without the ending .fmod.
const BundledModel* find_bundled(std::string_view name);
std::vector<std::string> bundled_names();

// Reads and compiles the command's MODEL, and prints its warnings.
ModelPtr load_model(const Arguments& arguments);

}  // namespace fmodc::cli
