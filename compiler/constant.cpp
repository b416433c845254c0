#include "compiler/constant.hpp"

#include <fmt/format.h>

#include <cmath>

#include "compiler/evaluate.hpp"
#include "compiler/lowering.hpp"
#include "grammar/parser.hpp"

namespace fmodc {

std::optional<double> constant_value(std::string_view text) try {
  const Source source("", text);
  Graph graph;
  Diagnostics faults;
  const NodeId node = Lowering(graph, faults).formula(parse_expression(source)).node;
  const double value = evaluate_constants(graph)[node];
  return faults.empty() && std::isfinite(value) ? std::optional(value) : std::nullopt;
} catch (const ModelError&) {
  return std::nullopt;
}

double require_constant(std::string_view what, std::string_view text) {
  if (const std::optional<double> value = constant_value(text)) return *value;
  throw UsageError(fmt::format("{} needs a number, but has `{}`", what, text),
                   "write it as 0.5, 1e-3 or 2*365");
}

}  // namespace fmodc
