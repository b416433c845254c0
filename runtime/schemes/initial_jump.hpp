#pragma once

#include <optional>
#include <vector>

#include "runtime/schemes/system.hpp"

namespace fmodc {

// y(0+), with the same values as y(0) unless a > 0. Absent if there is no finite one.
std::optional<std::vector<double>> value_after_start(System& system, const Problem& problem);

}  // namespace fmodc
