#include "base/file.hpp"

#include <fmt/format.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <system_error>

#include "base/diagnostic.hpp"
#include "base/limits.hpp"

namespace fmodc {

std::string read_bytes(const std::string& path, const Span& named_at) {
  const auto unreadable = [&] {
    const std::string cause = std::generic_category().message(errno);
    return ModelError(Code::Unreadable, named_at, fmt::format("cannot read `{:.300}`: {}", path, cause),
                      "check the path, and that it is a file that you may read");
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> opened(
      path == "-" ? nullptr : std::fopen(path.c_str(), "rb"), &std::fclose);
  std::FILE* file = path == "-" ? stdin : opened.get();
  if (file == nullptr) throw unreadable();
  std::string bytes;
  std::array<char, 4096> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file)) {
    bytes.append(block.data(), count);
    if (bytes.size() <= limits::kFileBytes) continue;
    throw ModelError(Code::TooLarge, named_at,
                     fmt::format("`{}` passes the limit of {} bytes for a file", path, limits::kFileBytes),
                     "check that this is the right file, and leave out what is not needed");
  }
  if (std::ferror(file) != 0) throw unreadable();
  return bytes;
}

}  // namespace fmodc
