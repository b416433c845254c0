#include "runtime/analysis/bifurcation/seeds.hpp"

#include <algorithm>
#include <cmath>

namespace fmodc {

// The shares here have no round digits, so that the model is unlikely to be a special case at them.
double SeedFinder::middle_of(Interval range) { return std::lerp(range.low, range.high, 0.4813717); }

void SeedFinder::add_across(Interval range) {
  add_at(middle_of(range), true);
  for (const double share :
       {0.01313, 0.07137, 0.1571, 0.2619, 0.3713, 0.5917, 0.6871, 0.7793, 0.8677, 0.9419})
    add_at(std::lerp(range.low, range.high, share), true);
  for (const double share : {1.013e-7, 1 - 1.013e-7}) add_at(std::lerp(range.low, range.high, share));
  // A range that starts at or near 0 holds many decades in its first hundredth.
  for (const double share : {1.379e-3, 1.171e-4, 3.719e-6}) {
    if (range.low >= 0 && range.low < share * range.high) add_at(share * range.high);
  }
}

void SeedFinder::add_at(double parameter, bool typical) {
  VectorField there(field_.model, std::array{Pin{field_.settings[0].node, parameter}}, field_.time);
  const RestPoints found = find_rest_points(there, there.core, there.initial);
  if (found.coverage != RestPoints::Coverage::Complete)
    notes_.emplace("The branches start from a numerical search, so some may be missing.");
  for (const RestPoint& point : found.points) {
    Seed seed{point.state, {}, point.free, typical};
    seed.position.push_back(parameter);
    if (!point.free.empty()) {
      if (!typical) continue;
      const bool followed =
          disease_free_ != nullptr && kind_of(field_, point.state) == EquilibriumKind::DiseaseFree;
      notes_.emplace(
          followed ? "The disease-free states form a family. The branch follows the one that R0 belongs to."
                   : "Some equilibria form a family at each value, and are not followed.");
      if (!followed || has_family_) continue;
      has_family_ = true;
      seed.position = disease_free_->point.state;
      seed.position.push_back(parameter);
    }
    for (const std::size_t i : field_.set_aside) seed.position[i] = 0;
    std::ranges::copy_if(field_.core.unknowns, std::back_inserter(seed.support),
                         [&](std::size_t i) { return seed.position[i] > 0; });
    seeds_.push_back(std::move(seed));
  }
}

Vector SeedFinder::scale_for(const Seed& seed) const {
  Vector scale(field_.size(), 0);
  for (const std::size_t i : seed.support) {
    Vector sizes;
    for (const Seed& other : seeds_) {
      if (other.support == seed.support && (other.typical || !seed.typical))
        sizes.push_back(other.position[i]);
    }
    std::ranges::sort(sizes);
    scale[i] = sizes[sizes.size() * 2 / 3];
  }
  return scale;
}

}  // namespace fmodc
