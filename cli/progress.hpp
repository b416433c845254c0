#pragma once

#include <chrono>
#include <cstdint>

#include "fmod/environment.hpp"

namespace fmodc::cli {

// A bar on standard error, if that is a terminal and the work lasts long enough to need one.
class Progress {
 public:
  Progress() = default;
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { erase(); }

  // It also prints the notes.
  api::Monitor monitor();
  void erase();

 private:
  void show(std::uint64_t done, std::uint64_t total);

  using Clock = std::chrono::steady_clock;

  bool shown_ = false;
  Clock::time_point started_ = Clock::now();
  double next_drawing_ = 0.3;  // In seconds from the start.
};

}  // namespace fmodc::cli
