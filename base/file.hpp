#pragma once

#include <string>

#include "base/source.hpp"

namespace fmodc {

// The bytes of a file, or for "-" of standard input. Throws ModelError, at `named_at` if that has a source.
std::string read_bytes(const std::string& path, const Span& named_at = {});

}  // namespace fmodc
