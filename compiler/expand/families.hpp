#pragma once

#include <set>
#include <span>
#include <unordered_map>

#include "compiler/expand/scope.hpp"

namespace fmodc {

// S[young] or contact[1,2]
std::string element_name(const std::string& family, std::span<const Member> subscripts);

// The names that are declared with subscripts, and their elements. Faults are thrown as ModelError or
// AlreadyReported.
class Families {
 public:
  struct Family {
    std::vector<Members> elements;  // As declared.
    std::set<std::string> names;
    bool broken = false;

    // The members that each subscript takes, in order.
    std::vector<Members> axes() const;
  };

  void declare(const syntax::Name& name, const Members& subscripts);
  void declare_broken(const std::string& name) { families_[name].broken = true; }

  // Null for a name without subscripts.
  const Family* find(const std::string& name) const;
  bool is_declared(const std::string& name) const {
    return families_.contains(name) || plain_.contains(name);
  }
  // The name of an element that exists.
  std::string element(const std::string& name, std::span<const Member> subscripts, const Span& span) const;

 private:
  std::unordered_map<std::string, Family> families_;
  std::set<std::string> plain_;
};

}  // namespace fmodc
