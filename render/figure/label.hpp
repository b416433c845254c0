#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fmodc::render {

// A short text for a figure, parts of which may be lowered or raised.
struct Label {
  enum class Level { Base, Lowered, Raised };
  struct Run {
    std::string text;
    Level level = Level::Base;
  };

  Label() = default;
  Label(const std::string& text);
  Label(const char* text) : Label(std::string(text)) {}

  // An upper estimate, so that a layout holds in any sans-serif font.
  double width(double size) const;
  // Shortened, with an ellipsis, if it is wider than `room`.
  Label fitted(double size, double room) const;

  std::vector<Run> runs;
};

Label operator+(Label a, const Label& b);

// A name as mathematicians write it: zeta is ζ, and nu_r and R0 have subscripts.
Label symbol_label(std::string_view name);

// The Greek letter so named, and the reverse; empty if there is none.
std::string_view greek_letter(std::string_view name);
std::string_view greek_name(std::string_view letter);

}  // namespace fmodc::render
