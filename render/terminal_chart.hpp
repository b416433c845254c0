#pragma once

#include <span>
#include <string>
#include <vector>

namespace fmodc::render {

struct ChartPanel {
  std::string title;
  std::vector<double> values;
};

// Small panels side by side, drawn in Braille dots. Each has its own scale, since compartments differ by
// orders of magnitude.
std::string terminal_chart(std::span<const double> times, std::span<const ChartPanel> panels,
                           std::size_t width, bool colour);

}  // namespace fmodc::render
