#include "cli/progress.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cli/console.hpp"

namespace fmodc::cli {

api::Monitor Progress::monitor() {
  api::Monitor monitor{{}, {}, print_note};
  if (is_terminal(Stream::Error))
    monitor.progress = [this](std::uint64_t done, std::uint64_t total) { show(done, total); };
  return monitor;
}

void Progress::show(std::uint64_t done, std::uint64_t total) {
  if (done == 0 || total < 2) return;
  const double seconds = std::chrono::duration<double>(Clock::now() - started_).count();
  if (seconds < next_drawing_) return;
  next_drawing_ = seconds + 0.1;
  const double share = static_cast<double>(done) / static_cast<double>(total);
  const std::string bar(static_cast<std::size_t>(share * 24), '#');
  const std::string line = fmt::format("[{:24}] {:3.0f}%  {} of {}, {:.0f} s left", bar, 100 * share, done,
                                       total, seconds / share - seconds);
  // The cursor goes back to the start, so that anything else that is printed replaces the bar.
  print_error_text(line.substr(0, terminal_width(Stream::Error) - 1) + "\x1b[K\r");
  shown_ = true;
}

void Progress::erase() {
  if (std::exchange(shown_, false)) print_error_text("\x1b[K");
}

}  // namespace fmodc::cli
