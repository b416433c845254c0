#pragma once

#include <cstdint>
#include <functional>

namespace fmodc {

// Those that this process may use, which a batch scheduler can restrict.
std::size_t available_cores();

// Work in numbered pieces whose results must be handed on in order.
struct OrderedWork {
  std::uint64_t pieces = 0;
  std::size_t threads = 1;
  // Runs on thread `worker`, and leaves its result in `slot`, which is below slots().
  std::function<void(std::size_t worker, std::uint64_t piece, std::size_t slot)> produce;
  // Runs on one thread at a time, for pieces 0, 1, 2, ...
  std::function<void(std::uint64_t piece, std::size_t slot)> consume;

  // Only this many pieces are ever waiting, so memory does not grow with their number.
  std::size_t slots() const { return 8 * threads; }
  // Passes on the first exception, once all threads have stopped.
  void run() const;
};

}  // namespace fmodc
