#include "importer/trimmings.hpp"

#include <algorithm>
#include <initializer_list>
#include <string_view>

namespace fmodc::sbml {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

struct Tag {
  std::size_t begin = kNowhere;
  std::size_t end = kNowhere;
  std::string_view name = {};  // With its prefix.
  int depth = 0;               // 1 for a start tag, -1 for an end tag, and 0 for an empty element.
};

// The next tag outside comments and CDATA. A stray `<` counts as a tag that ends before the next one.
Tag next_tag(std::string_view text, std::size_t from) {
  std::size_t at = text.find('<', from);
  while (at != kNowhere && (text.substr(at).starts_with("<!--") || text.substr(at).starts_with("<![CDATA[")))
    at = text.find('<', text.find(text[at + 2] == '-' ? "-->" : "]]>", at));
  const std::size_t close = at == kNowhere ? at : text.find_first_of("<>", at + 1);
  if (close == kNowhere) return {};
  const bool ends = text[at + 1] == '/';
  const std::string_view inside = text.substr(0, close).substr(at + (ends ? 2 : 1));
  const int opened = inside.ends_with('/') ? 0 : 1;
  return {at, text[close] == '>' ? close + 1 : close, inside.substr(0, inside.find_first_of(" \t\n/")),
          ends ? -1 : opened};
}

std::string without(std::string text, std::initializer_list<std::string_view> elements) {
  for (Tag tag = next_tag(text, 0); tag.begin != kNowhere; tag = next_tag(text, tag.end)) {
    if (tag.depth < 0 || std::ranges::count(elements, tag.name.substr(tag.name.find(':') + 1)) == 0) continue;
    Tag last = tag;
    for (int depth = tag.depth; depth > 0; depth += last.name == tag.name ? last.depth : 0) {
      last = next_tag(text, last.end);
      if (last.begin == kNowhere) return text;  // It is never closed, so there is no telling what it holds.
    }
    const std::string_view element = std::string_view(text).substr(tag.begin, last.end - tag.begin);
    const bool is_mathematics =
        tag.name.ends_with("annotation") && element.find("wiki/Derivative") != kNowhere;
    for (std::size_t at = tag.begin; at < last.end && !is_mathematics; ++at)
      text[at] = text[at] == '\n' ? '\n' : ' ';
    tag.end = last.end;
  }
  return text;
}

}  // namespace

std::string without_layout_and_annotations(std::string text) {
  return without(std::move(text), {"annotation", "listOfLayouts"});
}

std::string without_notes(std::string text) { return without(std::move(text), {"notes", "message"}); }

}  // namespace fmodc::sbml
