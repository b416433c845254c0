#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "render/figure/label.hpp"
#include "render/page/math.hpp"

namespace fmodc::render {

// How one markup language writes the parts of a formula. Each pattern is for fmt::format.
struct Notation {
  std::string (*escape)(std::string_view text);
  std::string_view letter, word, number, sign, space;
  std::string_view subscript, superscript, fraction, root, brackets;
  std::string_view derivative;  // The letter for a fractional derivative.
};

// As pieces between which a line may break.
std::vector<std::string> typeset(const Math& math, const Notation& notation);

}  // namespace fmodc::render
