#include "cli/design_flags.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/limits.hpp"
#include "cli/flag_values.hpp"

namespace fmodc::cli {
namespace {

Design::Axis named_axis(const Model& model, const std::string& name) {
  return {name, variable_named(model, name, Option::Variation), {}};
}

Design::Axis declared_range(const Model& model, const std::string& name) {
  Design::Axis axis = named_axis(model, name);
  const auto parameter = std::ranges::find(model.parameters, name, &Parameter::name);
  if (parameter == model.parameters.end() || !parameter->low) {
    throw UsageError(fmt::format("`{}` has no declared range", name),
                     fmt::format("write --vary {}=LO:HI", name));
  }
  axis.low = value_at(model.graph, parameter->low->node, {});
  axis.high = value_at(model.graph, parameter->high->node, {});
  return axis;
}

Design::Axis parse_axis(const Model& model, const std::string& text, bool sampled) {
  const std::vector<std::string> sides = split_list(text, '=');
  const std::string name = plain_name(sides[0]);
  if (sampled && sides.size() == 1) return declared_range(model, name);
  const std::vector<std::string> parts = split_list(sides.back(), ':');
  if (sides.size() != 2 || (sampled ? parts.size() != 2 : parts.size() != 1 && parts.size() != 3)) {
    throw UsageError(fmt::format("cannot read --vary {}", text),
                     sampled ? "here, write NAME=LO:HI, or NAME for its declared range"
                             : "write NAME=A,B,C or NAME=LO:HI:COUNT");
  }
  Design::Axis axis = named_axis(model, name);
  if (parts.size() == 1) {
    for (const std::string& value : split_list(parts[0]))
      axis.listed.push_back(parse_number("--vary", value));
    axis.count = axis.listed.size();
    return axis;
  }
  axis.low = parse_number("--vary", parts[0]);
  axis.high = parse_number("--vary", parts[1]);
  if (!sampled) axis.count = parse_count("the COUNT of --vary", parts[2], axis.low == axis.high ? 1 : 2);
  return axis;
}

}  // namespace

Design::Axis range_of(const Arguments& arguments, const Model& model) {
  if (arguments.vary.size() != 1)
    throw UsageError("this command follows exactly one parameter", "give it as --vary NAME=LO:HI");
  Design::Axis axis = parse_axis(model, arguments.vary[0], true);
  if (axis.low == axis.high) throw UsageError("the range of --vary is empty", "give two different ends");
  return axis;
}

Design design_of(const Arguments& arguments, const Model& model) {
  Design design;
  if (arguments.seed && !arguments.sample)
    throw UsageError("--seed belongs to --sample", "add --sample N, or leave out --seed");
  if (arguments.sample)
    design.sample = {parse_count("--sample", *arguments.sample),
                     arguments.seed ? parse_count("--seed", *arguments.seed, 0) : 1};
  double runs = design.sample ? static_cast<double>(design.sample->size) : 1;
  for (const std::string& text : arguments.vary) {
    Design::Axis axis = parse_axis(model, text, design.sample.has_value());
    if (std::ranges::count(design.axes, axis.node, &Design::Axis::node) > 0) {
      throw UsageError(fmt::format("`{}` is varied twice", axis.name), "list all its values in one --vary");
    }
    runs *= static_cast<double>(axis.count);
    design.axes.push_back(std::move(axis));
  }
  if (runs > limits::kRuns)
    throw UsageError(fmt::format("{:.3g} runs pass the limit of {:.0e}", runs, limits::kRuns),
                     "use fewer values, or --sample");
  if (!design.sample || !design.axes.empty()) return design;
  for (const Parameter& parameter : model.parameters) {
    // A value that was set for this run stays as set.
    const bool was_set = std::ranges::any_of(arguments.changes.settings, [&](const std::string& setting) {
      return is_named_by(parameter.name, plain_name(split_list(setting, '=')[0]));
    });
    if (parameter.low && !parameter.shapes_model && !was_set)
      design.axes.push_back(declared_range(model, parameter.name));
  }
  if (design.axes.empty())
    throw UsageError("there is nothing to sample",
                     "add --vary NAME=LO:HI, or declare `parameter a = 1 in [0, 2]`");
  return design;
}

}  // namespace fmodc::cli
