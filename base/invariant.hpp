#pragma once

namespace fmodc {

// Throws std::logic_error, which a front end reports as a fault of ours.
[[noreturn]] void fail_invariant(const char* condition, const char* reason, const char* file, int line);

#if !defined(NDEBUG) || defined(FMODC_CHECK_INVARIANTS)
inline constexpr bool kChecksInvariants = true;
#else
inline constexpr bool kChecksInvariants = false;
#endif

}  // namespace fmodc

// Checked in debug and sanitizer builds. Elsewhere the condition is compiled but not run, so it cannot rot.
#define FMODC_INVARIANT(condition, reason)    \
  (!::fmodc::kChecksInvariants || (condition) \
       ? void()                               \
       : ::fmodc::fail_invariant(#condition, reason, __FILE__, __LINE__))
