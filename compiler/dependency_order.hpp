#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace fmodc {

// For each item, those that it needs.
using Needs = std::vector<std::vector<std::size_t>>;

// Orders items so that each follows those it needs, without recursion. Each cycle goes to `on_cycle`.
std::vector<std::size_t> in_order_of_need(
    const Needs& needs, const std::function<void(const std::vector<std::size_t>&)>& on_cycle);

}  // namespace fmodc
