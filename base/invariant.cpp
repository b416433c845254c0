#include "base/invariant.hpp"

#include <fmt/format.h>

#include <stdexcept>
#include <string_view>

namespace fmodc {

void fail_invariant(const char* condition, const char* reason, const char* file, int line) {
  const std::string_view path = file;
  throw std::logic_error(
      fmt::format("{}:{}: `{}` must hold: {}", path.substr(path.rfind('/') + 1), line, condition, reason));
}

}  // namespace fmodc
