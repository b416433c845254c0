#include "runtime/analysis/bifurcation/bifurcation.hpp"

#include <algorithm>
#include <cmath>

#include "compiler/values.hpp"
#include "runtime/analysis/bifurcation/branch_tracer.hpp"
#include "runtime/analysis/reproduction/disease_free.hpp"

namespace fmodc {
namespace {

struct Seed {
  Vector position;
  Indices support;
  Indices free;
};

// The shares used here have no round digits, so that the model is unlikely to be a special case there.
double inner_value(Interval range, double share) { return std::lerp(range.low, range.high, share); }

class DiagramMaker {
 public:
  DiagramMaker(const Model& model, NodeId parameter, Interval range, std::optional<double> at_time)
      : field_(model, std::array{Pin{parameter, inner_value(range, 0.4813717)}}, at_time), range_(range) {
    try {
      disease_free_ = find_disease_free(field_);
    } catch (const UndefinedReproduction&) {
      // Equilibria can be followed without one.
    }
  }

  Bifurcation run() {
    result_.compartments = field_.core.unknowns;
    if (result_.compartments.empty()) return std::move(result_);
    // Branches on the boundary come first, since the others end on them.
    std::vector<Seed> seeds = find_seeds();
    std::ranges::stable_sort(seeds, {}, [](const Seed& seed) { return seed.support.size(); });
    for (const Seed& seed : seeds) add_branch(seed, seeds);
    std::ranges::stable_sort(result_.points, {},
                             [](const SpecialPoint& special) { return special.point.parameter; });
    const auto repeats = [&](const SpecialPoint& a, const SpecialPoint& b) {
      const auto close = [](double x, double y) { return std::abs(x - y) <= 1e-5 * std::abs(x + y); };
      return a.kind == b.kind && b.point.parameter - a.point.parameter < 1e-7 * (range_.high - range_.low) &&
             std::ranges::equal(a.point.state, b.point.state, close);
    };
    result_.points.erase(std::unique(result_.points.begin(), result_.points.end(), repeats),
                         result_.points.end());
    for (SpecialPoint& special : result_.points) special.direction = direction_at(special);
    std::ranges::sort(result_.notes);
    result_.notes.erase(std::unique(result_.notes.begin(), result_.notes.end()), result_.notes.end());
    return std::move(result_);
  }

 private:
  std::vector<Seed> find_seeds() {
    std::vector<Seed> seeds;
    for (const double share : {0.4813717, 1e-7, 0.01313, 0.07137, 0.1571, 0.2619, 0.3713, 0.5917, 0.6871,
                               0.7793, 0.8677, 0.9419, 1 - 1e-7}) {
      VectorField there(field_.model, std::array{Pin{field_.settings[0].node, inner_value(range_, share)}},
                        field_.time);
      const RestPoints found = find_rest_points(there, there.core, there.initial);
      if (found.coverage != RestPoints::Coverage::Complete)
        result_.notes.emplace_back("The branches start from a numerical search, so some may be missing.");
      for (RestPoint point : found.points) {
        if (!point.free.empty()) {
          const bool followed = disease_free_ && kind_of(field_, point.state) == EquilibriumKind::DiseaseFree;
          result_.notes.emplace_back(
              followed
                  ? "The disease-free states form a family. The branch follows the one that R0 belongs to."
                  : "Some equilibria form a family at each value, and are not followed.");
          if (!followed || !seeds.empty()) continue;
          point.state = disease_free_->point.state;
        }
        Seed& seed = seeds.emplace_back(Seed{point.state, {}, point.free});
        for (const std::size_t i : field_.set_aside) seed.position[i] = 0;
        seed.position.push_back(there.settings[0].value);
        std::ranges::copy_if(field_.core.unknowns, std::back_inserter(seed.support),
                             [&](std::size_t i) { return point.state[i] > 0; });
      }
    }
    return seeds;
  }

  void add_branch(const Seed& seed, std::span<const Seed> seeds) {
    // The median size among like seeds, since one near an end of the range can be huge.
    Vector scale(seed.position.size(), 0);
    for (const std::size_t i : seed.support) {
      Vector sizes;
      for (const Seed& other : seeds) {
        if (other.support == seed.support) sizes.push_back(other.position[i]);
      }
      std::ranges::sort(sizes);
      scale[i] = sizes[sizes.size() * 2 / 3];
      if (seed.position[i] > 1e3 * scale[i]) return;
    }
    scale.back() = range_.high - range_.low;
    BranchTracer tracer(field_, seed.free.empty() ? field_.core : disease_free_->system, scale, seed.free,
                        range_, result_);
    if (std::ranges::any_of(result_.branches, [&](const EquilibriumBranch& branch) {
          return tracer.passes_through(branch, seed.position);
        }))
      return;
    std::vector<BranchPoint> points = tracer.trace(seed.position);
    if (points.size() > 1) result_.branches.push_back({kind_of(field_, seed.position), std::move(points)});
  }

  double reproduction_number_at(double parameter) const {
    const auto found =
        reproduction_number(field_.model, std::array{Pin{field_.settings[0].node, parameter}}, field_.time);
    return std::holds_alternative<double>(found) ? std::get<double>(found) : std::nan("");
  }

  // Backward if the endemic branch sets off towards R0 < 1.
  SpecialPoint::Direction direction_at(const SpecialPoint& special) const {
    using enum SpecialPoint::Direction;
    const double at = special.point.parameter;
    const bool on_free_branch = kind_of(field_, special.point.state) == EquilibriumKind::DiseaseFree;
    if (special.kind != SpecialPoint::Kind::Transcritical || !on_free_branch ||
        !(std::abs(reproduction_number_at(at) - 1) < 1e-6))
      return None;
    for (const EquilibriumBranch& branch : result_.branches) {
      const std::vector<BranchPoint>& points = branch.points;
      if (branch.kind != EquilibriumKind::Endemic ||
          (points.front().parameter != at && points.back().parameter != at))
        continue;
      const double beside = reproduction_number_at(
          (points.front().parameter == at ? points[1] : points[points.size() - 2]).parameter);
      if (std::abs(beside - 1) > 1e-11) return beside > 1 ? Forward : Backward;
    }
    return Degenerate;
  }

  VectorField field_;
  Interval range_;
  std::optional<DiseaseFree> disease_free_;
  Bifurcation result_;
};

}  // namespace

std::string_view word_for(SpecialPoint::Kind kind) {
  constexpr std::array<std::string_view, 3> kWords = {"transcritical", "fold", "hopf"};
  return kWords.at(static_cast<std::size_t>(kind));
}

Bifurcation bifurcate(const Model& model, NodeId parameter, Interval range, std::optional<double> at_time) {
  for (const double end : {range.low, range.high})
    require_valid(model, evaluate_constants(model.graph, std::array{Pin{parameter, end}}));
  return DiagramMaker(model, parameter, range, at_time).run();
}

}  // namespace fmodc
