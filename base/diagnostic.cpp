#include "base/diagnostic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "base/unicode.hpp"

namespace fmodc {
namespace {

// Long lines are cut to this many bytes on each side of the mark.
constexpr std::size_t kContextBytes = 120;

bool inside_character(std::string_view text, std::size_t at) {
  return at < text.size() && (static_cast<unsigned char>(text[at]) & 0xC0U) == 0x80;
}

std::string keep_start(std::string_view text) {
  if (text.size() <= kContextBytes) return printable(text);
  std::size_t cut = kContextBytes;
  while (inside_character(text, cut)) --cut;
  return printable(text.substr(0, cut)) + "...";
}

std::string keep_end(std::string_view text) {
  if (text.size() <= kContextBytes) return printable(text);
  std::size_t cut = text.size() - kContextBytes;
  while (inside_character(text, cut)) ++cut;
  return "..." + printable(text.substr(cut));
}

Excerpt excerpt_of(const Span& span) {
  const int line = span.line();
  const std::string_view text = span.source->line_text(line);
  const std::size_t begin = std::min(span.begin - span.source->line_start(line), text.size());
  const std::size_t end = std::min(begin + (span.end - span.begin), text.size());
  return {span.source->name(),
          line,
          character_count(text.substr(0, begin)) + 1,
          keep_end(text.substr(0, begin)),
          keep_start(text.substr(begin, end - begin)),
          keep_start(text.substr(end)),
          span.source->is_option()};
}

// Damerau-Levenshtein distance, doubled so that a change of letter case can cost half an edit.
std::size_t typing_distance(const std::u32string& from, const std::u32string& to) {
  const auto lower = [](char32_t c) { return c >= U'A' && c <= U'Z' ? c + 32 : c; };
  std::vector<std::size_t> row(to.size() + 1);
  for (std::size_t j = 0; j <= to.size(); ++j) row[j] = 2 * j;
  std::vector<std::size_t> above = row;
  std::vector<std::size_t> two_above = row;
  for (std::size_t i = 1; i <= from.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = 2 * i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      std::size_t change = lower(from[i - 1]) == lower(to[j - 1]) ? 1 : 2;
      if (from[i - 1] == to[j - 1]) change = 0;
      row[j] = std::min({above[j] + 2, row[j - 1] + 2, above[j - 1] + change});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 2);
      }
    }
  }
  return row.back();
}

}  // namespace

Diagnostic::Diagnostic(Code kind, const Span& span, std::string what, std::string remedy)
    : code(kind), message(std::move(what)), help(std::move(remedy)) {
  if (span.source != nullptr) place = excerpt_of(span);
}

bool is_error(const Diagnostic& diagnostic) { return describe(diagnostic.code).id.front() == 'E'; }

bool has_errors(const Diagnostics& diagnostics) { return std::ranges::any_of(diagnostics, is_error); }

Diagnostic spell(Diagnostic diagnostic, const Spelling& spelling) {
  diagnostic.message = spell(diagnostic.message, spelling);
  diagnostic.help = spell(diagnostic.help, spelling);
  if (diagnostic.place) diagnostic.place->file = spell(diagnostic.place->file, spelling);
  return diagnostic;
}

Diagnostics spell(Diagnostics diagnostics, const Spelling& spelling) {
  for (Diagnostic& diagnostic : diagnostics) diagnostic = spell(std::move(diagnostic), spelling);
  return diagnostics;
}

std::string diagnostic_text(const Diagnostic& diagnostic, bool colour) {
  const bool error = is_error(diagnostic);
  const auto paint = [&](const std::string& text) {
    return colour ? fmt::format("\x1b[1;{}m{}\x1b[0m", error ? 31 : 33, text) : text;
  };
  const std::optional<Excerpt>& place = diagnostic.place;
  std::string text =
      place ? fmt::format("{}:{}:{}: ", printable(place->file), place->line, place->column) : "fmodc: ";
  text += paint(fmt::format("{}[{}]", error ? "error" : "warning", describe(diagnostic.code).id));
  text += fmt::format(": {}\n", printable(diagnostic.message));
  if (place) {
    const std::string mark(std::max<std::size_t>(display_width(place->marked), 1), '^');
    text += fmt::format("{:5} | {}{}{}\n", place->line, place->before, place->marked, place->after);
    text += fmt::format("      | {}{}\n", std::string(display_width(place->before), ' '), paint(mark));
  }
  if (!diagnostic.help.empty()) text += fmt::format("  help: {}\n", printable(diagnostic.help));
  return text;
}

ModelError::ModelError(Diagnostics diagnostics) : diagnostics_(std::move(diagnostics)) {}

ModelError::ModelError(Code code, const Span& span, std::string message, std::string help)
    : diagnostics_{{code, span, std::move(message), std::move(help)}} {}

std::optional<std::string> nearest_word(std::string_view word, const std::vector<std::string>& candidates) {
  constexpr std::size_t kLongestWord = 100;
  const std::u32string typed = decode_text(word);
  if (typed.size() > kLongestWord) return std::nullopt;
  // A third of the letters may be wrong; a single letter may only have the wrong case.
  std::size_t best_distance = typed.size() == 1 ? 2 : 2 * ((typed.size() + 2) / 3) + 1;
  std::optional<std::string> best;
  for (const std::string& candidate : candidates) {
    if (candidate.size() > 4 * kLongestWord) continue;
    const std::size_t distance = typing_distance(typed, decode_text(candidate));
    if (distance < best_distance) {
      best_distance = distance;
      best = candidate;
    }
  }
  return best;
}

std::string suggest(std::string_view word, const std::vector<std::string>& candidates,
                    std::string otherwise) {
  const std::optional<std::string> nearest = nearest_word(word, candidates);
  return nearest ? fmt::format("did you mean `{}`?", *nearest) : std::move(otherwise);
}

std::string list_words(const std::vector<std::string>& words) {
  constexpr std::size_t kMostShown = 24;
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i == kMostShown) return fmt::format("{} and {} more", text, words.size() - i);
    if (i > 0) text += i + 1 == words.size() ? " and " : ", ";
    text += words[i];
  }
  return text;
}

}  // namespace fmodc
