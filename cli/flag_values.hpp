#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/arguments.hpp"
#include "runtime/simulate/simulator.hpp"

// From the text of flags to the runtime's options. Each throws UsageError.
namespace fmodc::cli {

// A finite number, or arithmetic on numbers such as 2*365.
double parse_number(std::string_view flag, const std::string& text);

// A whole number from `least` to 2^53.
std::uint64_t parse_count(std::string_view flag, const std::string& text, std::uint64_t least = 1);

// Splits at the separators that are outside brackets, and trims the parts.
std::vector<std::string> split_list(std::string_view text, char separator = ',');

std::optional<double> frozen_time(const Arguments& arguments);
std::size_t thread_count(const Arguments& arguments);
TimeOptions time_options(const Arguments& arguments);
SchemeOptions scheme_options(const Arguments& arguments);

}  // namespace fmodc::cli
