#include "base/cancellation.hpp"

#include <utility>

namespace fmodc {
namespace {

thread_local Cancellation* obeyed = nullptr;

}  // namespace

bool Cancellation::is_requested() {
  const std::unique_lock lock(asking_, std::try_to_lock);
  if (lock.owns_lock() && !requested_ && ask_()) requested_ = true;
  return requested_;
}

CancellationScope::CancellationScope(Cancellation* cancellation)
    : outer_(std::exchange(obeyed, cancellation)) {}

CancellationScope::~CancellationScope() { obeyed = outer_; }

Cancellation* CancellationScope::current() { return obeyed; }

void stop_if_cancelled() {
  if (obeyed != nullptr && obeyed->is_requested()) throw Cancelled();
}

}  // namespace fmodc
