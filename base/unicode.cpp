#include "base/unicode.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>

namespace fmodc {
namespace {

utf8proc_category_t category_of(char32_t c) { return utf8proc_category(static_cast<utf8proc_int32_t>(c)); }

std::u32string decode_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t at) -> char32_t {
    const char32_t first = static_cast<unsigned char>(bytes[at]);
    const char32_t second = static_cast<unsigned char>(bytes[at + 1]);
    return big_endian ? first << 8U | second : second << 8U | first;
  };
  std::u32string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    const char32_t c = unit(at);
    if (c < 0xD800 || c > 0xDFFF) {
      text += c;
    } else if (c < 0xDC00 && at + 3 < bytes.size() && (unit(at + 2) & 0xFC00U) == 0xDC00) {
      at += 2;
      text += static_cast<char32_t>(0x10000 + ((c - 0xD800) << 10U) + (unit(at) - 0xDC00));
    } else {
      text += kUndecodable;
    }
  }
  if (bytes.size() % 2 != 0) text += kUndecodable;
  return text;
}

}  // namespace

std::u32string decode_text(std::string_view bytes) {
  std::u32string text;
  const bool even = bytes.size() >= 2 && bytes.size() % 2 == 0;
  if (bytes.starts_with("\xFF\xFE") || (even && bytes[0] != 0 && bytes[1] == 0)) {
    text = decode_utf16(bytes, false);
  } else if (bytes.starts_with("\xFE\xFF") || (even && bytes[0] == 0 && bytes[1] != 0)) {
    text = decode_utf16(bytes, true);
  } else {
    text.reserve(bytes.size());
    for (std::size_t at = 0; at < bytes.size();) text += next_character(bytes, at);
  }
  if (text.starts_with(char32_t{0xFEFF})) text.erase(0, 1);
  return text;
}

char32_t next_character(std::string_view utf8, std::size_t& offset) {
  if (static_cast<unsigned char>(utf8[offset]) < 0x80) return static_cast<char32_t>(utf8[offset++]);
  utf8proc_int32_t c = 0;
  const utf8proc_ssize_t length =
      utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(utf8.data() + offset),
                       static_cast<utf8proc_ssize_t>(utf8.size() - offset), &c);
  offset += length > 0 ? static_cast<std::size_t>(length) : 1;
  return length > 0 ? static_cast<char32_t>(c) : kUndecodable;
}

void append_utf8(std::string& text, char32_t character) {
  if (character < 0x80) {
    text += static_cast<char>(character);
    return;
  }
  std::array<utf8proc_uint8_t, 4> bytes{};
  const auto length = utf8proc_encode_char(static_cast<utf8proc_int32_t>(character), bytes.data());
  text.append(bytes.begin(), bytes.begin() + length);
}

bool is_name_character(char32_t character) {
  if (character == U'_' || (character >= U'₀' && character <= U'₉')) return true;
  const utf8proc_category_t category = category_of(character);
  return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_ND;
}

bool is_blank(char32_t character) {
  return character == U'\t' || character == U'\f' || category_of(character) == UTF8PROC_CATEGORY_ZS;
}

bool is_invisible(char32_t character) {
  constexpr char32_t kDosEndOfFile = 0x1A;
  return character == kDosEndOfFile || category_of(character) == UTF8PROC_CATEGORY_CF;
}

std::string normalize_name(std::string_view name) {
  std::string copy(name);
  if (character_count(name) == name.size()) return copy;
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> normal(
      utf8proc_NFKC(reinterpret_cast<const utf8proc_uint8_t*>(copy.c_str())), &std::free);
  return normal ? std::string(reinterpret_cast<const char*>(normal.get())) : copy;
}

std::string fold_case(std::string_view text, bool without_accents) {
  const auto options =
      static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE | UTF8PROC_COMPAT |
                                     UTF8PROC_CASEFOLD | (without_accents ? UTF8PROC_STRIPMARK : 0));
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t length = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                               static_cast<utf8proc_ssize_t>(text.size()), &bytes, options);
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(bytes, &std::free);
  return length < 0 ? std::string(text) : std::string(bytes, bytes + length);
}

std::size_t character_count(std::string_view utf8) {
  return static_cast<std::size_t>(std::ranges::count_if(
      utf8, [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80; }));
}

std::size_t display_width(std::string_view utf8) {
  std::size_t width = 0;
  for (std::size_t at = 0; at < utf8.size();) {
    width +=
        static_cast<std::size_t>(utf8proc_charwidth(static_cast<utf8proc_int32_t>(next_character(utf8, at))));
  }
  return width;
}

std::string printable(std::string_view utf8) {
  std::string text;
  for (std::size_t at = 0; at < utf8.size();) {
    const char32_t c = next_character(utf8, at);
    const bool control = (c < 0x20 && c != U'\n') || (c >= 0x7F && c < 0xA0);
    append_utf8(text, control ? U' ' : c);
  }
  return text;
}

}  // namespace fmodc
