#pragma once

#include "cli/arguments.hpp"
#include "runtime/sweep/design.hpp"

namespace fmodc::cli {

// From --vary, --sample and --seed. With none of them it is a single run. Throws UsageError.
Design design_of(const Arguments& arguments, const Model& model);

// The one --vary NAME=LO:HI of a command that follows a parameter continuously.
Design::Axis range_of(const Arguments& arguments, const Model& model);

}  // namespace fmodc::cli
