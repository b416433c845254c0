#pragma once

#include <string>
#include <string_view>

#include "base/diagnostic.hpp"

namespace fmodc::api {

struct SbmlTranslation {
  std::string text;  // A model that is known to compile.
  Diagnostics warnings;
};

// Has the program fmodc-sbml translate a file, which messages call `name`. Throws ModelError for a refusal.
// Mentions are left unspelled.
SbmlTranslation translate_sbml(const std::string& name, std::string_view bytes);

}  // namespace fmodc::api
