#include "base/shared_library.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include "base/diagnostic.hpp"

namespace fmodc {

void* find_symbol(const char* library, const char* symbol) {
  void* handle = dlopen(library, RTLD_LAZY | RTLD_LOCAL);
  void* address = handle != nullptr ? dlsym(handle, symbol) : nullptr;
  if (address != nullptr) return address;
  throw ModelError(Code::Unreadable, {},
                   fmt::format("this command needs a library that cannot be loaded: {}", dlerror()),
                   fmt::format("install the package that provides {}", library));
}

}  // namespace fmodc
