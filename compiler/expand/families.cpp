#include "compiler/expand/families.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace fmodc {

std::string element_name(const std::string& family, std::span<const Member> subscripts) {
  std::string name = family;
  for (const Member& member : subscripts) name += (&member == subscripts.data() ? "[" : ",") + member.text;
  return subscripts.empty() ? name : name + "]";
}

std::vector<Members> Families::Family::axes() const {
  std::vector<Members> all(elements.front().size());
  for (std::size_t k = 0; k < all.size(); ++k) {
    std::set<std::string> seen;
    for (const Members& element : elements) {
      if (seen.insert(element[k].text).second) all[k].push_back(element[k]);
    }
    // Numbered elements may be declared in any order, but a list gives them in ascending order.
    if (std::ranges::all_of(all[k], [](const Member& member) { return member.number.has_value(); }))
      std::ranges::sort(all[k], {}, &Member::number);
  }
  return all;
}

void Families::declare(const syntax::Name& name, const Members& subscripts) {
  const auto known = families_.find(name.text);
  const bool has_elements = known != families_.end() && !known->second.elements.empty();
  if (has_elements ? known->second.elements.front().size() != subscripts.size()
                   : plain_.contains(name.text) && !subscripts.empty()) {
    throw ModelError(Code::Duplicate, name.span,
                     fmt::format("`{}` is already declared with another number of subscripts", name.text),
                     "rename one of the two");
  }
  if (subscripts.empty()) {
    plain_.insert(name.text);
    return;
  }
  Family& family = families_[name.text];
  if (family.names.insert(element_name(name.text, subscripts)).second) family.elements.push_back(subscripts);
}

const Families::Family* Families::find(const std::string& name) const {
  const auto entry = families_.find(name);
  if (entry == families_.end()) return nullptr;
  if (entry->second.broken) throw AlreadyReported();
  return &entry->second;
}

std::string Families::element(const std::string& name, std::span<const Member> subscripts,
                              const Span& span) const {
  const Family* family = find(name);
  std::string wanted = element_name(name, subscripts);
  if (family != nullptr && family->names.contains(wanted)) return wanted;
  if (family == nullptr) {
    std::vector<std::string> known;
    for (const auto& entry : families_) known.push_back(entry.first);
    std::ranges::sort(known);
    throw ModelError(
        plain_.contains(name) ? Code::BadSubscript : Code::UnknownName, span,
        fmt::format("`{:.200}` is not declared{}", name, plain_.contains(name) ? " with subscripts" : ""),
        plain_.contains(name)
            ? "remove the subscript; expressions are grouped with round brackets"
            : suggest(name, known, fmt::format("declare it as in `parameter {:.200}[INDEX] = ...`", name)));
  }
  const std::string first = element_name(name, family->elements.front());
  std::string help =
      fmt::format("its elements run from {} to {}", first, element_name(name, family->elements.back()));
  if (std::ranges::any_of(subscripts, [](const Member& member) { return member.number.has_value(); }))
    help += "; shorten the loop, or guard the term as in `if i > 1 then x[i - 1] else 0`";
  if (subscripts.size() != family->elements.front().size()) help = fmt::format("write it as in {}", first);
  if (subscripts.empty()) {
    throw ModelError(Code::BadSubscript, span, fmt::format("`{}` needs a subscript", name),
                     fmt::format("{}, or sum({}) for the total", help, name));
  }
  throw ModelError(Code::BadSubscript, span, fmt::format("there is no `{:.200}`", wanted), help);
}

}  // namespace fmodc
