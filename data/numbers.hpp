#pragma once

#include <optional>
#include <string_view>

#include "data/options.hpp"

namespace fmodc {

// Blank, NA and the like.
bool is_missing_value(std::string_view text);

// A finite number whose digits may be grouped by the other mark, a space or an apostrophe.
std::optional<double> read_number(std::string_view text, DecimalMark mark);

// Under either mark.
bool is_number(std::string_view text);

}  // namespace fmodc
