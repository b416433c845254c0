// What passes between the library and the program around it: diagnostics, files, the names of options, and
// word of progress. Fields may be added at the ends of the structs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "fmod/fmod.hpp"

#pragma GCC visibility push(default)

namespace fmodc::api {

struct Place {
  std::string file;        // Or the option whose value is at fault.
  int line = 0;            // From 1.
  std::size_t column = 0;  // From 1, in characters.
  // The line, cut where the marked part begins and ends. Each piece is shortened if it is very long.
  std::string before, marked, after;
};

struct Diagnostic {
  bool is_error = true;
  std::string code;  // For explain(). Empty if a request makes no sense.
  std::string message;
  std::string help;
  std::optional<Place> place = {};
};

// Headline, marked line and remedy.
std::string to_text(const Diagnostic& diagnostic, bool colour = false);

// Every Error that the library throws is one of these.
class Fault : public Error {
 public:
  Fault(Kind kind, const std::string& message, std::vector<Diagnostic> diagnostics)
      : Error(kind, message), diagnostics_(std::move(diagnostics)) {}
  // At least one.
  const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }

 private:
  std::vector<Diagnostic> diagnostics_;
};

class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("the work was cancelled") {}
};

// A model keeps the environment that it was compiled in, so these must last as long as it does.
struct Environment {
  // In place of the disk. It returns nothing if there is no such file, and throws std::runtime_error, with
  // the cause, if there is one that cannot be read. A model asks for each of its files once.
  std::function<std::optional<std::string>(const std::string& path)> read_file = {};
  // How messages name an option or a command, given an id such as "end_time" and a value that may be empty.
  // Without it, options go by the names of their fields in this interface.
  std::function<std::string(std::string_view id, std::string_view value)> spell = {};
};

// Any thread of a command may call these. None is called by two threads at once, and what one throws ends the
// command.
struct Monitor {
  // Counts runs, or the starts of a fit. A command without such parts goes from 0 to 1.
  std::function<void(std::uint64_t done, std::uint64_t total)> progress = {};
  // Asked many thousand times a second, so it must be quick. Once it is true the command throws Cancelled.
  std::function<bool()> cancelled = {};
  // Takes each note as it arises, in place of Result::notes.
  std::function<void(const std::string& note)> note = {};
};

}  // namespace fmodc::api

#pragma GCC visibility pop
