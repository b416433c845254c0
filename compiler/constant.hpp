#pragma once

#include <optional>
#include <string_view>

namespace fmodc {

// A finite number, or arithmetic on numbers such as 2*365.
std::optional<double> constant_value(std::string_view text);

// Throws UsageError, saying that `what` needs a number, if it is not one.
double require_constant(std::string_view what, std::string_view text);

}  // namespace fmodc
