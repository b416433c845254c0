#include "data/records.hpp"

#include <algorithm>
#include <array>

#include "base/unicode.hpp"

namespace fmodc {
namespace {

// The offset of the quote that closes the one at `open`; a doubled quote is part of the text.
std::size_t closing_quote_of_cell(std::string_view text, std::size_t open) {
  std::size_t at = text.find('"', open + 1);
  while (at != std::string_view::npos && text.substr(at + 1).starts_with('"')) at = text.find('"', at + 2);
  return at;
}

// A spreadsheet's errors, such as #N/A and #DIV/0!, are not comments.
bool is_comment(std::string_view line) {
  constexpr auto kErrors =
      std::to_array({"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"});
  const std::size_t after = line.find_first_not_of('#');
  const bool too_wide = after > 3 && after < line.size() &&
                        std::string_view(",;\t").find(line[after]) != std::string_view::npos;
  return line.starts_with('#') && !too_wide &&
         std::ranges::none_of(kErrors, [&](const char* error) { return line.starts_with(error); });
}

}  // namespace

Records split_records(const Source& source, char separator, std::size_t most) {
  const std::string_view text = source.text();
  const std::string stops = {separator, '\n'};
  const auto cell = [](std::size_t begin, std::size_t end) {
    return Cell{static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end)};
  };
  Records records;
  Record row;
  for (std::size_t at = 0; at <= text.size() && records.rows.size() < most; ++at) {
    const std::size_t begin = std::min(text.find_first_not_of(' ', at), text.size());
    if (row.empty() && is_comment(text.substr(begin))) {
      at = std::min(text.find('\n', begin), text.size());
      if (records.rows.empty()) records.last_leading_comment = cell(begin + 1, at);
      continue;
    }
    at = text.substr(begin).starts_with('"') ? closing_quote_of_cell(text, begin) : begin;
    if (at == std::string_view::npos) {
      records.unclosed_quote = cell(begin, begin + 1);
      break;
    }
    at = std::min(text.find_first_of(stops, at), text.size());
    if (separator != ' ' || at > begin) row.push_back(cell(begin, at));
    if (at < text.size() && text[at] != '\n') continue;
    if (std::ranges::any_of(row, [&](Cell one) { return !cell_text(source, one).empty(); }))
      records.rows.push_back(row);
    row.clear();
  }
  return records;
}

std::string cell_text(const Source& source, Cell cell) {
  const std::string_view raw = std::string_view(source.text()).substr(cell.begin, cell.end - cell.begin);
  const bool quoted = raw.starts_with('"');
  std::string text;
  for (std::size_t at = quoted ? 1 : 0; at < raw.size();) {
    const char32_t c = next_character(raw, at);
    if (quoted && c == U'"') {
      if (!raw.substr(at).starts_with('"')) continue;
      ++at;
    }
    if (c == U'\n' || is_blank(c)) {
      if (!text.empty() && text.back() != ' ') text += ' ';
    } else if (!is_invisible(c)) {
      append_utf8(text, c == 0 ? kUndecodable : c);
    }
  }
  if (text.ends_with(' ')) text.pop_back();
  // Compatibility form would turn 10² into 102.
  const bool raised =
      text.find("\xC2\xB2") != std::string::npos || text.find("\xC2\xB3") != std::string::npos ||
      text.find("\xC2\xB9") != std::string::npos || text.find("\xE2\x81") != std::string::npos;
  return raised ? text : normalize_name(text);
}

}  // namespace fmodc
