#pragma once

#include <span>
#include <string>
#include <string_view>

#include "data/options.hpp"

namespace fmodc {

struct DecodedText {
  std::string utf8;
  std::string guessed_code_page;  // Empty for Unicode, and when the user named the encoding.
};

// Unicode is known by its form. Anything else is read in the first Windows code page under which every
// `wanted` word appears; digits and separators are the same in them all. Throws ModelError.
DecodedText decode_data(const std::string& name, std::string_view bytes, std::span<const std::string> wanted,
                        const DataOptions& options);

}  // namespace fmodc
