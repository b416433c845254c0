#pragma once

#include <string>
#include <vector>

#include "cli/arguments.hpp"

namespace fmodc::cli {

// The disk, and messages that name flags.
api::Environment environment();

// A file, standard input for "-", or else the bundled file with this name, with a note that says so.
api::InputFile read_noting_bundled(const std::string& path, api::InputKind kind);

struct LoadedModel {
  api::Model model;
  std::vector<std::string> files;   // Its modules and tables.
  std::vector<std::string> inputs;  // Every file that the command reads, which no output may replace.
};

// Reads and compiles the command's MODEL, and prints its warnings.
LoadedModel load_model(const Arguments& arguments);

}  // namespace fmodc::cli
