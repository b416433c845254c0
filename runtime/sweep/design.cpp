#include "runtime/sweep/design.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>

namespace fmodc {
namespace {

// The output function of SplitMix64 (Steele, Lea and Flood 2014). Unlike the standard distributions it is the
// same on every platform.
std::uint64_t scramble(std::uint64_t x) {
  x += 0x9E3779B97F4A7C15U;
  x = (x ^ (x >> 30U)) * 0xBF58476D1CE4E5B9U;
  x = (x ^ (x >> 27U)) * 0x94D049BB133111EBU;
  return x ^ (x >> 31U);
}

// A random permutation of 0 ... size - 1, without storing it: a Feistel network, repeated until it lands in
// range.
std::uint64_t permuted(std::uint64_t index, std::uint64_t size, std::uint64_t key) {
  const unsigned half = std::max(3U, (static_cast<unsigned>(std::bit_width(size)) + 1) / 2);
  const std::uint64_t mask = (std::uint64_t{1} << half) - 1;
  do {
    for (std::uint64_t round = 0; round < 8; ++round) {
      const std::uint64_t low = index & mask;
      index = low << half | ((index >> half) ^ (scramble(scramble(key + round) ^ low) & mask));
    }
  } while (index >= size);
  return index;
}

// Rounds off the last bits, so that a grid from 0.1 to 0.5 holds 0.3 and not 0.30000000000000004.
double grid_point(const Design::Axis& axis, std::uint64_t position) {
  if (!axis.listed.empty()) return axis.listed[position];
  if (position == 0 || position + 1 == axis.count) return position == 0 ? axis.low : axis.high;
  const double exact =
      std::lerp(axis.low, axis.high, static_cast<double>(position) / static_cast<double>(axis.count - 1));
  const double noise = 1e-15 * std::max(std::abs(axis.low), std::abs(axis.high));
  const std::string digits = fmt::format("{:.12g}", std::abs(exact) < noise ? 0 : exact);
  double rounded = exact;
  std::from_chars(digits.data(), digits.data() + digits.size(), rounded);
  return std::abs(rounded - exact) <= noise ? rounded : exact;
}

}  // namespace

std::uint64_t Design::size() const {
  std::uint64_t product = 1;
  for (const Axis& axis : axes) product *= axis.count;
  return sample ? sample->size : product;
}

std::vector<Pin> Design::pins(std::uint64_t index) const {
  std::vector<Pin> values(axes.size());
  for (std::size_t k = axes.size(); k-- > 0;) {
    const Axis& axis = axes[k];
    if (sample) {
      const std::uint64_t key = scramble(scramble(sample->seed) + k);
      const double within = (static_cast<double>(scramble(scramble(~key) + index) >> 12U) + 0.5) * 0x1p-52;
      const auto stratum = static_cast<double>(permuted(index, sample->size, key));
      values[k] = {axis.node,
                   std::lerp(axis.low, axis.high, (stratum + within) / static_cast<double>(sample->size))};
    } else {
      values[k] = {axis.node, grid_point(axis, index % axis.count)};
      index /= axis.count;
    }
  }
  values.insert(values.end(), held.begin(), held.end());
  return values;
}

std::vector<double> Design::values(std::uint64_t index) const {
  const std::vector<Pin> all = pins(index);
  std::vector<double> numbers;
  for (std::size_t k = 0; k < axes.size(); ++k) numbers.push_back(all[k].value);
  return numbers;
}

std::string Design::describe(std::uint64_t index) const {
  const std::vector<Pin> values = pins(index);
  std::string text;
  for (std::size_t k = 0; k < axes.size(); ++k)
    text += fmt::format("{}{} = {}", k > 0 ? ", " : "", axes[k].name, values[k].value);
  return text;
}

}  // namespace fmodc
