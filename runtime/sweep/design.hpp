#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "compiler/evaluate.hpp"

namespace fmodc {

// The parameter sets of a sweep. Each is computed from its number alone, so a design takes no memory and
// threads and machines can share it without talking.
struct Design {
  struct Axis {
    std::string name;
    NodeId node = NodeId::Invalid;
    std::vector<double> listed;  // If empty, the axis runs from low to high.
    double low = 0;
    double high = 0;
    std::uint64_t count = 1;
  };
  struct Sample {
    std::uint64_t size = 0;
    std::uint64_t seed = 1;
  };

  std::vector<Axis> axes;
  // A Latin hypercube. Otherwise a grid, on which the last axis changes fastest.
  std::optional<Sample> sample;
  std::vector<Pin> held = {};  // The same in every run. No axis is among them.

  std::uint64_t size() const;
  // By axis, and then those that are held.
  std::vector<Pin> pins(std::uint64_t index) const;
  // By axis.
  std::vector<double> values(std::uint64_t index) const;
  // "a = 1, b = 2"
  std::string describe(std::uint64_t index) const;
};

}  // namespace fmodc
