#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/source.hpp"

namespace fmodc {

// Bytes of a source, with any quotes and blanks around the content.
struct Cell {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
};

using Record = std::vector<Cell>;

struct Records {
  std::vector<Record> rows;
  std::optional<Cell> unclosed_quote;
  std::optional<Cell> last_leading_comment;  // After its `#`.
};

// Splits text as RFC 4180 does, up to `most` rows. Empty rows and those that start with `#` are left out.
// The separator ' ' stands for any run of blanks.
Records split_records(const Source& source, char separator, std::size_t most = SIZE_MAX);

// Without its quotes and the blanks at its ends, in compatibility form (NFKC).
std::string cell_text(const Source& source, Cell cell);

}  // namespace fmodc
