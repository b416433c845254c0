#include "render/figure/label.hpp"

#include <algorithm>
#include <array>

#include "base/unicode.hpp"

namespace fmodc::render {
namespace {

using Letter = std::pair<std::string_view, std::string_view>;

constexpr auto kGreek = std::to_array<Letter>({
    {"alpha", "α"},   {"beta", "β"},  {"gamma", "γ"},  {"delta", "δ"}, {"epsilon", "ε"}, {"zeta", "ζ"},
    {"eta", "η"},     {"theta", "θ"}, {"iota", "ι"},   {"kappa", "κ"}, {"lambda", "λ"},  {"mu", "μ"},
    {"nu", "ν"},      {"xi", "ξ"},    {"pi", "π"},     {"rho", "ρ"},   {"sigma", "σ"},   {"tau", "τ"},
    {"upsilon", "υ"}, {"phi", "φ"},   {"chi", "χ"},    {"psi", "ψ"},   {"omega", "ω"},   {"Gamma", "Γ"},
    {"Delta", "Δ"},   {"Theta", "Θ"}, {"Lambda", "Λ"}, {"Xi", "Ξ"},    {"Pi", "Π"},      {"Sigma", "Σ"},
    {"Upsilon", "Υ"}, {"Phi", "Φ"},   {"Psi", "Ψ"},    {"Omega", "Ω"},
});

// In units of the font size, from DejaVu Sans, which is among the widest.
double advance_of(char32_t c) {
  if (std::u32string_view(U" .,:;'|!iljI()[]tfr-/").find(c) != std::u32string_view::npos) return 0.38;
  if (c >= 0x2E80 || std::u32string_view(U"mwMW%@").find(c) != std::u32string_view::npos) return 1;
  return (c >= U'A' && c <= U'Z') || std::u32string_view(U"<>=+−#&×").find(c) != std::u32string_view::npos
             ? 0.8
             : 0.63;
}

}  // namespace

Label::Label(const std::string& text) {
  std::string clean = printable(text);
  std::ranges::replace(clean, '\n', ' ');
  if (!clean.empty()) runs.push_back({clean});
}

double Label::width(double size) const {
  double total = 0;
  for (const Run& run : runs) {
    for (std::size_t at = 0; at < run.text.size();)
      total += advance_of(next_character(run.text, at)) * (run.level == Level::Base ? 1 : 0.75);
  }
  return total * size;
}

Label Label::fitted(double size, double room) const {
  if (width(size) <= room) return *this;
  Label kept;
  for (const Run& run : runs) {
    kept.runs.push_back({"", run.level});
    for (std::size_t at = 0; at < run.text.size() && kept.width(size) < room - 2 * size;)
      append_utf8(kept.runs.back().text, next_character(run.text, at));
  }
  return kept + "…";
}

Label operator+(Label a, const Label& b) {
  for (const Label::Run& run : b.runs) {
    if (a.runs.empty() || a.runs.back().level != run.level) a.runs.push_back({"", run.level});
    a.runs.back().text += run.text;
  }
  return a;
}

std::string_view greek_letter(std::string_view name) {
  const auto* entry = std::ranges::find(kGreek, name, &Letter::first);
  return entry == kGreek.end() ? "" : entry->second;
}

std::string_view greek_name(std::string_view letter) {
  const auto* entry = std::ranges::find(kGreek, letter, &Letter::second);
  return entry == kGreek.end() ? "" : entry->first;
}

Label symbol_label(std::string_view name) {
  const auto lettered = [](std::string_view word) {
    return std::string(greek_letter(word).empty() ? word : greek_letter(word));
  };
  if (const std::size_t open = name.find('[');
      open != std::string_view::npos && name.find(']') == name.size() - 1 && open > 0) {
    Label label = symbol_label(name.substr(0, open));
    if (label.runs.size() == 1) label.runs.push_back({"", Label::Level::Lowered});
    std::string& index = label.runs.back().text;
    index += (index.empty() ? "" : ",") + std::string(name.substr(open + 1, name.size() - open - 2));
    return label;
  }
  const std::size_t cut = std::min(name.find('_'), name.find_last_not_of("0123456789") + 1);
  const std::string base = lettered(name.substr(0, cut));
  const std::string_view index = name.substr(cut < name.size() && name[cut] == '_' ? cut + 1 : cut);
  // A word such as new_cases stays as it is.
  if (character_count(base) != 1 || (index.empty() && cut < name.size())) return std::string(name);
  Label label(base);
  if (!index.empty()) label.runs.push_back({lettered(index), Label::Level::Lowered});
  return label;
}

}  // namespace fmodc::render
