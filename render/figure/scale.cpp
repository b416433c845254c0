#include "render/figure/scale.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace fmodc::render {
namespace {

std::string with_minus(const std::string& number) {
  return number.starts_with('-') ? "−" + number.substr(1) : number;
}

Label power_of_ten(const std::string& factor, int exponent) {
  Label label(factor + "10");
  label.runs.push_back({with_minus(std::to_string(exponent)), Label::Level::Raised});
  return label;
}

}  // namespace

bool Scale::can_show(double value) const { return std::abs(value) < 1e305 && (!logarithmic_ || value > 0); }

void Scale::include(double value) {
  if (!can_show(value)) return;
  const double place = logarithmic_ ? std::log10(value) : value;
  low_ = empty_ ? place : std::min(low_, place);
  high_ = empty_ ? place : std::max(high_, place);
  empty_ = false;
}

double Scale::share(double value) const {
  return ((logarithmic_ ? std::log10(value) : value) - low_) / (high_ - low_);
}

void Scale::settle(double margin) {
  // A curve that varies by less than the solver's error is a constant.
  if (high_ - low_ <= 1e-8 * std::max(std::abs(low_), std::abs(high_)) + 1e-290) {
    const double room = logarithmic_ || std::abs(low_) < 1e-290 ? 1 : 0.1 * std::abs(low_);
    low_ -= room;
    high_ += room;
  }
  if (!logarithmic_ && margin > 0 && low_ > 0 && low_ < 0.1 * high_) low_ = 0;
  const double extra = margin * (high_ - low_);
  low_ -= extra;
  high_ += extra;
  if (!logarithmic_) return add_linear_ticks(low_, high_);
  if (high_ - low_ < 1) return add_linear_ticks(std::pow(10.0, low_), std::pow(10.0, high_));
  const int stride = 1 + static_cast<int>((high_ - low_) / 6);
  for (int exponent = static_cast<int>(std::floor(low_)); exponent <= high_; ++exponent) {
    for (const int factor : {1, 2, 5}) {
      const double place = exponent + std::log10(factor);
      if (place < low_ || place > high_ || exponent % stride != 0 || (factor > 1 && high_ - low_ > 2))
        continue;
      ticks_.push_back({factor * std::pow(10.0, exponent),
                        power_of_ten(factor > 1 ? fmt::format("{}×", factor) : "", exponent)});
    }
  }
}

// Steps of 1, 2 or 5 times a power of ten, with just the digits that tell them apart.
void Scale::add_linear_ticks(double low, double high) {
  int place = static_cast<int>(std::floor(std::log10((high - low) / 6.5)));
  double step = std::pow(10.0, place);
  for (const double factor : {2.0, 2.5, 2.0}) {
    if ((high - low) / step > 6.5) step *= factor;
  }
  if (step > 9 * std::pow(10.0, place)) ++place;
  const int top = static_cast<int>(std::floor(std::log10(std::max(std::abs(low), std::abs(high)))));
  const int exponent = top >= 5 || top <= -4 ? std::max(top, place) : 0;
  for (auto k = static_cast<std::int64_t>(std::ceil(low / step - 1e-9));
       static_cast<double>(k) <= high / step + 1e-9; ++k) {
    const double value = static_cast<double>(k) * step;
    const std::string digits =
        with_minus(fmt::format("{:.{}f}", value / std::pow(10.0, exponent), std::max(0, exponent - place)));
    if (k == 0) {
      ticks_.push_back({0, "0"});
    } else {
      ticks_.push_back({value, exponent == 0 ? Label(digits) : power_of_ten(digits + "×", exponent)});
    }
  }
}

Pen curve_pen(std::size_t index, std::size_t count) {
  constexpr std::array<unsigned, 8> kColours = {0x0072B2, 0xD55E00, 0x009E73, 0x000000,
                                                0xCC79A7, 0xE69F00, 0x56B4E9, 0x777777};
  const std::array<std::vector<double>, 8> dashes = {
      {{}, {6, 2.5}, {1.5, 2}, {7, 2, 1.5, 2}, {3, 2}, {11, 3}, {7, 2, 1.5, 2, 1.5, 2}, {3, 5}}};
  if (count > kColours.size())
    return {ramp_colour(0.9 * static_cast<double>(index) / static_cast<double>(count - 1)), 1};
  return {{kColours.at(index)}, 1.5, dashes.at(index)};
}

// Five points of the viridis map of van der Walt and Smith, joined by straight lines.
Colour ramp_colour(double share) {
  constexpr std::array<Colour, 5> kStops = {{{0x440154}, {0x3B528B}, {0x21918C}, {0x5EC962}, {0xFDE725}}};
  const double place = std::clamp(share, 0.0, 1.0) * 4;
  const auto first = std::min<std::size_t>(static_cast<std::size_t>(place), 3);
  Colour mixed;
  for (unsigned channel = 0; channel < 3; ++channel) {
    const double level = std::lerp(kStops[first].channel(channel), kStops[first + 1].channel(channel),
                                   place - static_cast<double>(first));
    mixed.rgb = mixed.rgb << 8U | static_cast<unsigned>(std::lround(255 * level));
  }
  return mixed;
}

}  // namespace fmodc::render
