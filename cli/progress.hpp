#pragma once

#include <chrono>
#include <cstdint>

namespace fmodc::cli {

// A bar on standard error, if that is a terminal and the work lasts long enough to need one.
class Progress {
 public:
  explicit Progress(std::uint64_t total);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { erase(); }

  void advance();
  void erase();

 private:
  using Clock = std::chrono::steady_clock;

  std::uint64_t total_;
  std::uint64_t done_ = 0;
  bool wanted_;
  bool shown_ = false;
  Clock::time_point started_ = Clock::now();
  double next_drawing_ = 0.3;  // In seconds from the start.
};

}  // namespace fmodc::cli
