#include "cli/flag_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "compiler/lowering.hpp"
#include "grammar/parser.hpp"

#include "runtime/numeric/parallel.hpp"

namespace fmodc::cli {
namespace {

double parse_positive(std::string_view flag, const std::string& text) {
  const double value = parse_number(flag, text);
  if (value <= 0)
    throw UsageError(fmt::format("{} must be positive, but is {}", flag, text), "give a number above 0");
  return value;
}

}  // namespace

double parse_number(std::string_view flag, const std::string& text) {
  try {
    const Source source(std::string(flag), text);
    Graph graph;
    Diagnostics faults;
    const NodeId node = Lowering(graph, faults).formula(parse_expression(source)).node;
    const double value = evaluate_constants(graph)[node];
    if (faults.empty() && std::isfinite(value)) return value;
  } catch (const ModelError&) {
    // Reported below, as wrong usage.
  }
  throw UsageError(fmt::format("{} needs a number, but has `{}`", flag, text),
                   "write it as 0.5, 1e-3 or 2*365");
}

std::uint64_t parse_count(std::string_view flag, const std::string& text, std::uint64_t least) {
  const double value = parse_number(flag, text);
  if (value < static_cast<double>(least) || value > 0x1p53 || value != std::floor(value)) {
    throw UsageError(fmt::format("{} needs a whole number, but has `{}`", flag, text),
                     fmt::format("give one of at least {}", least));
  }
  return static_cast<std::uint64_t>(value);
}

std::size_t thread_count(const Arguments& arguments) {
  constexpr std::size_t kMostThreads = 1024;
  return std::min<std::size_t>(
      arguments.threads ? parse_count("--threads", *arguments.threads) : available_cores(), kMostThreads);
}

std::vector<std::string> split_list(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  int depth = 0;
  for (const char c : text) {
    if (c == '(' || c == '[') ++depth;
    if (c == ')' || c == ']') --depth;
    if (c == separator && depth == 0) {
      parts.emplace_back();
    } else if (c != ' ' || !parts.back().empty()) {
      parts.back() += c;
    }
  }
  for (std::string& part : parts) part.erase(part.find_last_not_of(' ') + 1);
  return parts;
}

std::optional<double> frozen_time(const Arguments& arguments) {
  return arguments.at_time ? std::optional(parse_number("--at-time", *arguments.at_time)) : std::nullopt;
}

TimeOptions time_options(const Arguments& arguments) {
  if (arguments.at && arguments.every)
    throw UsageError("--at and --every both choose the output times", "give one of them");
  TimeOptions options;
  if (arguments.to) options.end = parse_number("--to", *arguments.to);
  if (arguments.every) options.every = parse_positive("--every", *arguments.every);
  if (!arguments.at) return options;
  for (const std::string& time : split_list(*arguments.at)) options.at.push_back(parse_number("--at", time));
  if (options.end && std::ranges::max(options.at) > *options.end) {
    throw UsageError("--at has a time after the end given by --to",
                     "leave out --to; the run lasts as long as --at needs");
  }
  return options;
}

SchemeOptions scheme_options(const Arguments& arguments) {
  SchemeOptions options;
  const std::string chosen = arguments.scheme.value_or("adaptive");
  std::vector<std::string> names = {"adaptive"};
  for (const FixedStepScheme& scheme : fixed_step_schemes()) {
    names.emplace_back(scheme.name);
    if (scheme.name == chosen) options.fixed = &scheme;
  }
  if (std::ranges::count(names, chosen) == 0) {
    throw UsageError(fmt::format("`{}` is not a scheme", chosen), "the schemes are " + list_words(names));
  }
  if (options.fixed != nullptr && !arguments.step) {
    throw UsageError(fmt::format("the scheme {} needs a step", chosen), "add one, such as --step 0.1");
  }
  if (options.fixed == nullptr && arguments.step) {
    throw UsageError("--step belongs to the fixed-step schemes; the adaptive one chooses its own steps",
                     "use --every for the time between rows, or add --scheme");
  }
  if (arguments.step) options.step = parse_positive("--step", *arguments.step);
  if (arguments.rtol) options.tolerance.relative = parse_number("--rtol", *arguments.rtol);
  if (options.tolerance.relative < Tolerance::kFinest || options.tolerance.relative > Tolerance::kCoarsest) {
    throw UsageError("--rtol must be from 1e-13 to 1e-2",
                     "the arithmetic cannot give more, and less saves no time");
  }
  if (arguments.atol) options.tolerance.absolute = parse_number("--atol", *arguments.atol);
  if (options.tolerance.absolute.value_or(0) < 0)
    throw UsageError("--atol cannot be negative", "give 0 or more");
  return options;
}

}  // namespace fmodc::cli
