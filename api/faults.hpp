#pragma once

#include <vector>

#include "base/diagnostic.hpp"
#include "fmod/environment.hpp"

// From the core's diagnostics and exceptions to the interface's. Mentions are spelled on the way.
namespace fmodc::api {

Diagnostic published(const fmodc::Diagnostic& diagnostic, const Spelling& spelling);
std::vector<Diagnostic> published(const Diagnostics& diagnostics, const Spelling& spelling);
std::vector<Warning> as_warnings(const Diagnostics& diagnostics, const Spelling& spelling);

// Throws the exception that is being handled again, as Fault or Cancelled if it is one of the core's.
[[noreturn]] void rethrow_published(const Spelling& spelling);

// No internal exception may cross the interface.
template <typename Work>
auto publishing_faults(const Spelling& spelling, Work work) {
  try {
    return work();
  } catch (...) {
    rethrow_published(spelling);
  }
}

}  // namespace fmodc::api
