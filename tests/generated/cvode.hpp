#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tests/generated/epidemic.hpp"

namespace fmodc::generated {

using Columns = std::map<std::string, std::vector<double>>;

// The model at order 1, at ascending times from 0, with a restart at each switch. Absent if CVODE fails, or
// if the switches have no end.
std::optional<Columns> solve_by_cvode(const Epidemic& model, std::span<const double> times, double tolerance);

}  // namespace fmodc::generated
