#pragma once

#include <exception>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "base/catalogue.hpp"
#include "base/source.hpp"

namespace fmodc {

// A span, copied out of its source so that it can outlive it.
struct Excerpt {
  std::string file;
  int line = 0;
  std::size_t column = 0;
  std::string before;
  std::string marked;
  std::string after;
  bool in_option = false;  // Then `file` mentions the option.
};

struct Diagnostic {
  Diagnostic(Code kind, const Span& span, std::string what, std::string remedy);

  Code code;
  std::optional<Excerpt> place;
  std::string message;
  std::string help;
};

using Diagnostics = std::vector<Diagnostic>;

bool is_error(const Diagnostic& diagnostic);
bool has_errors(const Diagnostics& diagnostics);

// With its mentions spelled.
Diagnostic spell(Diagnostic diagnostic, const Spelling& spelling);
Diagnostics spell(Diagnostics diagnostics, const Spelling& spelling);

// Headline, marked line and remedy.
std::string diagnostic_text(const Diagnostic& diagnostic, bool colour = false);

// Thrown once all the faults that one run can find are collected.
class ModelError : public std::exception {
 public:
  explicit ModelError(Diagnostics diagnostics);
  ModelError(Code code, const Span& span, std::string message, std::string help);

  const Diagnostics& diagnostics() const { return diagnostics_; }
  const char* what() const noexcept override { return diagnostics_.front().message.c_str(); }

 private:
  Diagnostics diagnostics_;
};

// A fault in what was asked for, as opposed to one in the model.
class UsageError : public std::runtime_error {
 public:
  UsageError(const std::string& message, std::string help)
      : std::runtime_error(message), help_(std::move(help)) {}

  const std::string& help() const { return help_; }

 private:
  std::string help_;
};

// The candidate that a slip of typing could have turned into `word`, if any.
std::optional<std::string> nearest_word(std::string_view word, const std::vector<std::string>& candidates);

// "did you mean `x`?" for the nearest candidate, or else `otherwise`.
std::string suggest(std::string_view word, const std::vector<std::string>& candidates, std::string otherwise);

// "a, b and c", cut short when long.
std::string list_words(const std::vector<std::string>& words);

}  // namespace fmodc
