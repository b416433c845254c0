#pragma once

#include <string>
#include <string_view>

#include "base/mention.hpp"

namespace fmodc::cli {

std::string_view flag_of(Option option);

// How the command line spells a mention: `--to 100`, or a whole command in backquotes.
std::string as_typed(std::string_view id, std::string_view value);

}  // namespace fmodc::cli
