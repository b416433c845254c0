#include "compiler/dependency_order.hpp"

#include <algorithm>

namespace fmodc {

std::vector<std::size_t> in_order_of_need(
    const Needs& needs, const std::function<void(const std::vector<std::size_t>&)>& on_cycle) {
  enum class Mark { New, Open, Done };
  std::vector<Mark> marks(needs.size(), Mark::New);
  std::vector<std::size_t> next(needs.size(), 0);
  std::vector<std::size_t> order;
  std::vector<std::size_t> path;
  for (std::size_t root = 0; root < needs.size(); ++root) {
    if (marks[root] == Mark::New) path.push_back(root);
    while (!path.empty()) {
      const std::size_t item = path.back();
      marks[item] = Mark::Open;
      if (next[item] == needs[item].size()) {
        marks[item] = Mark::Done;
        order.push_back(item);
        path.pop_back();
        continue;
      }
      const std::size_t needed = needs[item][next[item]++];
      if (marks[needed] == Mark::New) path.push_back(needed);
      if (marks[needed] == Mark::Open) on_cycle(std::vector(std::ranges::find(path, needed), path.end()));
    }
  }
  return order;
}

}  // namespace fmodc
