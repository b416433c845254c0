#include "data/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>

#include "base/diagnostic.hpp"
#include "base/unicode.hpp"

namespace fmodc {
namespace {

// Absent for an encoding that the system does not know. A byte that has no meaning becomes U+FFFD.
std::optional<std::string> convert(std::string bytes, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text;
  char* input = bytes.data();
  for (std::size_t unread = bytes.size(); unread > 0;) {
    std::array<char, 4096> block{};
    char* output = block.data();
    std::size_t room = block.size();
    const bool stuck = iconv(converter, &input, &unread, &output, &room) == SIZE_MAX && errno != E2BIG;
    text.append(block.data(), output);
    if (!stuck || unread == 0) continue;
    append_utf8(text, kUndecodable);
    ++input;
    --unread;
  }
  iconv_close(converter);
  return text;
}

bool is_utf8(std::string_view bytes) {
  for (std::size_t at = 0; at < bytes.size();) {
    const std::size_t start = at;
    if (next_character(bytes, at) == kUndecodable && at == start + 1) return false;
  }
  return true;
}

}  // namespace

DecodedText decode_data(const std::string& name, std::string_view bytes, std::span<const std::string> wanted,
                        const DataOptions& options) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0") ||
      bytes.starts_with("\x1F\x8B") || bytes.starts_with("%PDF")) {
    throw ModelError(Code::DataLayout, {},
                     fmt::format("`{}` is a workbook, a document or an archive, not a text table", name),
                     "open it, and save the sheet as CSV");
  }
  std::optional<std::string> encoding = options.encoding;
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) encoding = "UTF-32";
  if (encoding) {
    if (std::optional<std::string> text = convert(std::string(bytes), *encoding)) return {*text, ""};
    throw ModelError(Code::AmbiguousData, {}, fmt::format("`{:.100}` is not an encoding", *encoding),
                     "name one such as utf-8, windows-1251 or shift_jis");
  }
  const bool marked = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") ||
                      bytes.starts_with("\xEF\xBB\xBF") || bytes.substr(0, 2).find('\0') < 2;
  if (marked || is_utf8(bytes)) return {std::string(bytes), ""};

  constexpr auto kCodePages =
      std::to_array({"windows-1252", "windows-1250", "windows-1251", "windows-1253", "windows-1254",
                     "windows-1256", "windows-1257", "macintosh", "cp850", "gbk", "shift_jis"});
  constexpr std::size_t kHeaderBytes = 100'000;
  const auto shows_wanted = [&](const char* page) {
    const std::string head =
        fold_case(convert(std::string(bytes.substr(0, kHeaderBytes)), page).value_or(""));
    return std::ranges::all_of(
        wanted, [&](const std::string& word) { return head.find(fold_case(word)) != std::string::npos; });
  };
  const auto* found = std::ranges::find_if(kCodePages, shows_wanted);
  const char* page = found == kCodePages.end() ? kCodePages.front() : *found;
  return {convert(std::string(bytes), page).value_or(std::string(bytes)), page};
}

}  // namespace fmodc
