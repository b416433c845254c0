#pragma once

#include <string>
#include <vector>

namespace fmodc::bench {

struct Cost {
  double seconds = 0;
  double megabytes = 0;  // The peak resident size.
};

using Command = std::vector<std::string>;

// Runs the commands in turn, `repeats` times over, with their output discarded, and gives each one's median.
// Taking turns spreads any drift in the machine's speed over all of them. Throws if one fails.
std::vector<Cost> measure(const std::vector<Command>& commands, int repeats);

}  // namespace fmodc::bench
