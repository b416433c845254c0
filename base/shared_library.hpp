#pragma once

namespace fmodc {

// Loads the library if need be. Throws ModelError if it or the symbol is missing.
void* find_symbol(const char* library, const char* symbol);

}  // namespace fmodc

// A function that a C header declares, looked up at its first call instead of at start-up.
#define FMODC_IMPORT(library, function)                                                                    \
  ([] {                                                                                                    \
    static const auto imported = reinterpret_cast<decltype(&(function))>(find_symbol(library, #function)); \
    return imported;                                                                                       \
  }())
