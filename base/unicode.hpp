#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace fmodc {

inline constexpr char32_t kUndecodable = 0xFFFD;

// UTF-8, or UTF-16 where a byte-order mark or the zero bytes show it. The mark is dropped.
std::u32string decode_text(std::string_view bytes);

// The character at `offset`, which moves past it.
char32_t next_character(std::string_view utf8, std::size_t& offset);
void append_utf8(std::string& text, char32_t character);

bool is_name_character(char32_t character);
bool is_blank(char32_t character);
bool is_invisible(char32_t character);

// Compatibility form (NFKC), so that an italic letter from a PDF is the letter typed by hand.
std::string normalize_name(std::string_view name);

// Compatibility form in lower case, for comparing words.
std::string fold_case(std::string_view text, bool without_accents = false);

std::size_t character_count(std::string_view utf8);
// Terminal cells taken by the text.
std::size_t display_width(std::string_view utf8);
// The text with control characters blanked, safe to send to a terminal.
std::string printable(std::string_view utf8);

}  // namespace fmodc
