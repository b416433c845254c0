#include "importer/script.hpp"

#include "base/unicode.hpp"

namespace fmodc::sbml {
namespace {

constexpr std::size_t kLineWidth = 100;

// Other people's text must not end its comment or its quotation.
std::string on_one_line(std::string_view text) {
  std::string line;
  for (std::size_t at = 0; at < text.size();) {
    const char32_t c = next_character(text, at);
    if (c <= U' ' || (c >= 0x7F && c <= 0xA0) || c == 0x2028 || c == 0x2029) {
      if (!line.empty() && line.back() != ' ') line += ' ';
    } else {
      append_utf8(line, c == kUndecodable ? U'?' : c);
    }
  }
  if (line.ends_with(' ')) line.pop_back();
  return line;
}

// A statement goes on after an operator, `else` or a comma.
std::string wrapped(std::string_view statement) {
  std::string text;
  while (statement.size() > kLineWidth) {
    std::size_t cut = 0;
    for (const std::string_view joint : {" else ", " + ", " - ", " * ", ", ", " or "}) {
      const std::size_t at = statement.rfind(joint, kLineWidth - joint.size());
      if (cut < kLineWidth / 2 && at != std::string_view::npos) cut = std::max(cut, at + joint.size());
    }
    if (cut == 0) break;
    text += std::string(statement.substr(0, cut - 1)) + "\n    ";
    statement.remove_prefix(cut);
  }
  return text + std::string(statement);
}

}  // namespace

Names::Names(std::set<std::string> taken) : taken_(std::move(taken)) {
  taken_.insert({"t", "if", "then", "else", "and", "or", "not", "in", "for"});
}

std::string Names::claim(std::string wanted) {
  while (!taken_.insert(wanted).second) wanted += '_';
  return wanted;
}

void Script::add(Part part, const std::string& statement, const std::string& description,
                 const std::string& remark) {
  std::string& text = parts_[part] += wrapped(statement);
  if (const std::string words = on_one_line(description); !words.empty()) {
    text += " \"";
    for (const char c : words) text += c == '"' ? "\\\"" : std::string(1, c);
    text += words.ends_with('\\') ? " \"" : "\"";
  }
  if (const std::string words = on_one_line(remark); !words.empty()) text += "  # " + words;
  text += '\n';
}

void Script::comment(Part part, const std::string& paragraph) {
  const std::string words = on_one_line(paragraph);
  for (std::string_view rest = words; !rest.empty();) {
    std::size_t cut = rest.size() <= kLineWidth ? rest.size() : rest.rfind(' ', kLineWidth);
    if (cut == std::string_view::npos) cut = std::min(rest.find(' '), rest.size());
    parts_[part] += "# " + std::string(rest.substr(0, cut)) + '\n';
    rest.remove_prefix(std::min(cut + 1, rest.size()));
  }
}

std::string Script::text() const {
  std::string whole;
  for (const auto& [part, text] : parts_) whole += (whole.empty() ? "" : "\n") + text;
  return whole;
}

}  // namespace fmodc::sbml
