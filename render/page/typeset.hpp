#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "render/figure/label.hpp"

namespace fmodc::cli {

// How one markup language writes the parts of a formula. Each pattern is for fmt::format.
struct Notation {
  std::string (*escape)(std::string_view text);
  std::string_view letter, word, number, sign, space;
  std::string_view subscript, superscript, fraction, root, brackets;
  std::string_view derivative;  // The letter for a fractional derivative.
};

// A math cell as pieces between which a line may break. The call derivative(order, S) is a fractional
// derivative.
std::vector<std::string> typeset(const std::string& formulas, const Notation& notation);

}  // namespace fmodc::cli
