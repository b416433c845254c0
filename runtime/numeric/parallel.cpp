#include "runtime/numeric/parallel.hpp"

#include <sched.h>

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

#include "base/cancellation.hpp"

namespace fmodc {

std::size_t available_cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return static_cast<std::size_t>(CPU_COUNT(&allowed));
  return std::max(1U, std::thread::hardware_concurrency());
}

// There is no consumer thread to compete for a core: whoever finishes the oldest piece hands on all that is
// ready.
void OrderedWork::run() const {
  std::mutex mutex;
  std::condition_variable room;
  std::vector<bool> ready(slots(), false);
  std::uint64_t started = 0;
  std::uint64_t consumed = 0;
  std::exception_ptr fault;
  Cancellation* const cancellation = CancellationScope::current();
  const auto work = [&](std::size_t worker) {
    const CancellationScope obeying(cancellation);
    std::unique_lock lock(mutex);
    try {
      while (true) {
        room.wait(lock, [&] { return fault || started == pieces || started < consumed + slots(); });
        if (fault || started == pieces) return;
        const std::uint64_t piece = started++;
        lock.unlock();
        stop_if_cancelled();
        produce(worker, piece, piece % slots());
        lock.lock();
        for (ready[piece % slots()] = true; !fault && ready[consumed % slots()];
             ready[consumed++ % slots()] = false) {
          consume(consumed, consumed % slots());
        }
        room.notify_all();
      }
    } catch (...) {
      if (!lock.owns_lock()) lock.lock();
      if (!fault) fault = std::current_exception();
      room.notify_all();
    }
  };
  std::vector<std::thread> helpers;
  try {
    for (std::size_t worker = 1; worker < std::min<std::uint64_t>(threads, pieces); ++worker)
      helpers.emplace_back(work, worker);
  } catch (const std::system_error&) {
    // The system has no more threads to give; those that started do the work.
  }
  work(0);
  for (std::thread& helper : helpers) helper.join();
  if (fault) std::rethrow_exception(fault);
}

}  // namespace fmodc
