#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fmodc {

// Splits at the separators that are outside brackets, and trims the parts.
std::vector<std::string> split_list(std::string_view text, char separator = ',');

// Without the blanks at its ends, and then without the double quotes around it.
std::string unquoted(std::string text);

}  // namespace fmodc
