#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "cli/arguments.hpp"

// The commands and their flags, from which the parser, the help, the man page and the completion are all
// made.
namespace fmodc::cli {

struct Flag {
  enum class Kind { Word, OptionalWord, Single, Repeated, Switch };

  Kind kind = Kind::Single;
  std::string names;  // Such as "-o,--output", or "MODEL" for a word.
  std::string_view type;
  std::string_view help;
  std::function<void(const std::string&)> keep;

  bool is_word() const { return kind == Kind::Word || kind == Kind::OptionalWord; }
};

using Flags = std::vector<Flag>;

struct Command {
  const char* name;
  const char* summary;
  const char* examples;
  ExitCode (*run)(const Arguments&);
  void (*declare)(Flags&, Arguments&);
};

std::span<const Command> commands();

}  // namespace fmodc::cli
