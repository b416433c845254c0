#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <filesystem>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/output.hpp"

namespace fmodc::cli {
namespace {

// Beside the program in a build, and under libexec once installed.
std::string helper_path() {
  std::error_code ignored;
  const std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const char* place : {".", FMODC_HELPER_FOLDER}) {
    std::string path = folder / place / "fmodc-sbml";
    if (access(path.c_str(), X_OK) == 0) return path;
  }
  throw ModelError(
      Code::Unreadable, {}, "cannot find fmodc-sbml, the part of fmodc that reads SBML",
      fmt::format("install fmodc again, or copy that program from the build to {}", folder.string()));
}

struct HelperRun {
  int status = -1;  // As from waitpid.
  std::string output;
};

HelperRun run_helper(std::string program, std::string argument) {
  HelperRun run;
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) return run;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addclose(&actions, ends[0]);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  const std::array<char*, 3> words = {program.data(), argument.data(), nullptr};
  pid_t child = 0;
  const bool started = posix_spawn(&child, program.c_str(), &actions, nullptr, words.data(), environ) == 0;
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  std::array<char, 4096> block{};
  for (ssize_t count = 1; count > 0 || (count < 0 && errno == EINTR);) {
    count = read(ends[0], block.data(), block.size());
    if (count > 0) run.output.append(block.data(), static_cast<std::size_t>(count));
  }
  close(ends[0]);
  if (started) waitpid(child, &run.status, 0);
  return run;
}

}  // namespace

ExitCode run_import(const Arguments& arguments) {
  Output output(arguments.output, {arguments.subject});
  const HelperRun run = run_helper(helper_path(), arguments.subject);
  if (WIFEXITED(run.status) && WEXITSTATUS(run.status) == 1) return ExitCode::ModelFault;
  if (run.status != 0) {
    throw ModelError(Code::NotImported, {},
                     fmt::format("the SBML reader stopped before the end of `{}`", arguments.subject),
                     "the file may be damaged or too large; check it with an SBML validator");
  }
  output.write(run.output);
  output.commit();
  if (!output.is_standard())
    print_note(fmt::format("try `fmodc simulate {} --to 200 --derivative 'caputo(0.9)'`", *arguments.output));
  return ExitCode::Done;
}

}  // namespace fmodc::cli
