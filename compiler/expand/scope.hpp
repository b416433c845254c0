#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/diagnostic.hpp"
#include "grammar/syntax.hpp"

namespace fmodc {

// A member of an index: a word, or a whole number.
struct Member {
  std::string text;
  std::optional<double> number = {};

  bool operator==(const Member& other) const { return text == other.text; }
};

using Members = std::vector<Member>;

// What names mean at one place, inside some loops and a call of a function.
struct Scope {
  struct Binding {
    std::string name;
    std::optional<Member> member = {};             // Of a loop.
    const syntax::Expression* argument = nullptr;  // Of a call. It is read in the caller's scope.
  };
  struct Position {
    const Members* among = nullptr;
    std::size_t at = 0;
  };

  std::vector<Binding> bindings;    // The innermost last. One that has neither meaning is ambiguous.
  std::vector<Position> positions;  // Of the element being defined; they pick the entry of a list or a table.
  const syntax::Name* own = nullptr;  // In a setting of a whole family, the element that its name stands for.
  const syntax::Statement* function = nullptr;
  const Scope* caller = nullptr;
  std::optional<Span> library_call;  // Inside the library, every fault is shown at the user's call.

  const Binding* find(const std::string& name) const;
  Span shown(const Span& span) const { return library_call.value_or(span); }
};

// Thrown for a fault that follows from one already reported.
struct AlreadyReported {};

// Keeps the writing out of a model within the limits of size and depth.
class Budget {
 public:
  // One level of recursion, which also costs a term unless the file spells that term out itself.
  class Level {
   public:
    Level(Budget& budget, const Scope& scope, const Span& span);
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;
    ~Level() { --*depth_; }

   private:
    int* depth_;
  };

  // Throws ModelError.
  void spend(std::size_t terms, const Span& span);

 private:
  std::size_t spent_ = 0;
  int depth_ = 0;
};

}  // namespace fmodc
