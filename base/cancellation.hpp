#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <mutex>

// Long work calls stop_if_cancelled() now and then. Whom that asks is a property of the thread, so that no
// solver or proof has to pass it along.
namespace fmodc {

class Cancelled : public std::exception {
 public:
  const char* what() const noexcept override { return "the work was cancelled"; }
};

// A caller's wish to stop, shared by all the threads of one piece of work.
class Cancellation {
 public:
  explicit Cancellation(std::function<bool()> ask) : ask_(std::move(ask)) {}

  // Asks the caller, unless another thread is doing so. Once true, it stays true.
  bool is_requested();

 private:
  std::function<bool()> ask_;
  std::mutex asking_;
  std::atomic<bool> requested_ = false;
};

// While it lives, this thread's work obeys `cancellation`, or none if that is null.
class CancellationScope {
 public:
  explicit CancellationScope(Cancellation* cancellation);
  CancellationScope(const CancellationScope&) = delete;
  CancellationScope& operator=(const CancellationScope&) = delete;
  ~CancellationScope();

  // For handing on to the threads that this one starts.
  static Cancellation* current();

 private:
  Cancellation* outer_;
};

// Throws Cancelled. It costs a few nanoseconds when nobody can cancel.
void stop_if_cancelled();

}  // namespace fmodc
