#include "tests/bench/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <stdexcept>

namespace fmodc::bench {
namespace {

Cost run_once(Command command) {
  std::vector<char*> words;
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const int stream : {1, 2})
    posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_WRONLY, 0);
  pid_t child = 0;
  int status = -1;
  rusage usage{};
  const auto started = std::chrono::steady_clock::now();
  if (posix_spawn(&child, words[0], &actions, nullptr, words.data(), environ) == 0)
    wait4(child, &status, 0, &usage);
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
  posix_spawn_file_actions_destroy(&actions);
  if (status != 0) throw std::runtime_error("this failed: " + command.front() + " ... " + command.back());
  return {taken.count(), static_cast<double>(usage.ru_maxrss) / 1024};
}

}  // namespace

std::vector<Cost> measure(const std::vector<Command>& commands, int repeats) {
  std::vector<std::vector<Cost>> runs(commands.size());
  for (int repeat = 0; repeat < repeats; ++repeat) {
    for (std::size_t i = 0; i < commands.size(); ++i) runs[i].push_back(run_once(commands[i]));
  }
  std::vector<Cost> medians;
  for (std::vector<Cost>& costs : runs) {
    std::ranges::sort(costs, {}, &Cost::seconds);
    medians.push_back(costs[costs.size() / 2]);
  }
  return medians;
}

}  // namespace fmodc::bench
