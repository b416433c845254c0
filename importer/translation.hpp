#pragma once

#include <string>

#include "importer/document.hpp"

namespace fmodc::sbml {

struct Translation {
  std::string text;      // A .fmod file that is known to compile.
  Diagnostics warnings;  // They are in its comments too.
};

// Throws ModelError.
Translation import_model(Document& document);

}  // namespace fmodc::sbml
