#pragma once

#include <span>
#include <string_view>

#include "cli/arguments.hpp"

namespace fmodc::cli {

// A model, or its data, from models/.
struct BundledFile {
  std::string_view name;
  std::string_view text;
};

std::span<const BundledFile> bundled_files();
// The name may leave out the ending.
const BundledFile* find_bundled(std::string_view name, std::string_view ending);
// Without the ending.
std::vector<std::string> bundled_names(std::string_view ending);

struct InputFile {
  std::string name;
  std::string bytes;
};

// A file, standard input for "-", or else the bundled file with this name and ending.
InputFile read_input(const std::string& path, std::string_view ending);

// As compile(), but a fault in a flag is wrong usage.
ModelPtr compile_for_command(const SourcePtr& source, const CompileOptions& changes);

// Reads and compiles the command's MODEL, and prints its warnings.
ModelPtr load_model(const Arguments& arguments);

// Every file that the command reads, which no output may replace.
std::vector<std::string> input_paths(const Arguments& arguments, const Model& model);

}  // namespace fmodc::cli
