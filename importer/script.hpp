#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

namespace fmodc::sbml {

// Hands out names that the language allows and that nothing else has.
class Names {
 public:
  explicit Names(std::set<std::string> taken = {});

  bool is_free(const std::string& name) const { return !taken_.contains(name); }
  // The name, with as many `_` after it as it needs.
  std::string claim(std::string wanted);

 private:
  std::set<std::string> taken_;
};

// The .fmod file being written.
class Script {
 public:
  enum class Part { Heading, Functions, Parameters, Derived, Compartments, Definitions, Dynamics, Ending };

  // `remark` becomes a comment after it.
  void add(Part part, const std::string& statement, const std::string& description = "",
           const std::string& remark = "");
  void comment(Part part, const std::string& paragraph);
  std::string text() const;

 private:
  std::map<Part, std::string> parts_;
};

}  // namespace fmodc::sbml
