#include "api/sbml_helper.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <nlohmann/json.hpp>

namespace fmodc::api {
namespace {

// Taken at loading, since the loader's path can be relative to a folder that the program later leaves.
const std::filesystem::path kLibraryFolder = [] {
  Dl_info object{};
  if (dladdr(&kLibraryFolder, &object) == 0 || object.dli_fname == nullptr) return std::filesystem::path();
  const std::filesystem::path file = object.dli_fname;
  // Inside a program, this is the name under which it was called, and may be no path at all.
  if (file.filename().string().find(".so") == std::string::npos) return std::filesystem::path();
  std::error_code ignored;
  return std::filesystem::canonical(file, ignored).parent_path();
}();

// In a build it lies beside the program and above the shared library. Once installed it is under libexec.
std::string sbml_helper_path() {
  std::error_code ignored;
  const std::filesystem::path program =
      std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  std::vector<std::filesystem::path> folders;
  if (!kLibraryFolder.empty())
    folders = {kLibraryFolder / FMODC_HELPER_FOLDER_FROM_LIBRARY, kLibraryFolder, kLibraryFolder / ".."};
  if (!program.empty()) folders.insert(folders.end(), {program, program / FMODC_HELPER_FOLDER});
  for (const std::filesystem::path& folder : folders) {
    std::string path = folder / "fmodc-sbml";
    if (access(path.c_str(), X_OK) == 0) return path;
  }
  throw ModelError(Code::Unreadable, {}, "cannot find fmodc-sbml, the part of fmodc that reads SBML",
                   fmt::format("install fmodc again, or copy that program from the build to {}",
                               (kLibraryFolder.empty() ? program : kLibraryFolder).string()));
}

// A child process whose standard input and output are one socket. Unlike a pipe, a socket can be written to
// without the risk of SIGPIPE, whose handler belongs to the program that uses the library.
class Coprocess {
 public:
  Coprocess(std::string program, std::string argument) {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) return;
    socket_ = ends[0];
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    const std::array<char*, 3> words = {program.data(), argument.data(), nullptr};
    if (posix_spawn(&child_, program.c_str(), &actions, nullptr, words.data(), environ) != 0) child_ = -1;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
  }
  Coprocess(const Coprocess&) = delete;
  Coprocess& operator=(const Coprocess&) = delete;

  ~Coprocess() {
    if (socket_ >= 0) close(socket_);
    while (child_ > 0 && waitpid(child_, nullptr, 0) < 0 && errno == EINTR) {
    }
  }

  // All that the child writes, given `input`. It writes and reads in turns, so that neither side can wait
  // for the other for ever.
  std::string exchange(std::string_view input) const {
    std::string output;
    std::array<char, 16384> block{};
    const auto interrupted = [] { return errno == EINTR || errno == EAGAIN; };
    for (bool sending = true; child_ > 0;) {
      if (sending && input.empty()) {
        shutdown(socket_, SHUT_WR);
        sending = false;
      }
      pollfd waiting{socket_, static_cast<short>(sending ? POLLIN | POLLOUT : POLLIN), 0};
      if (poll(&waiting, 1, -1) < 0 && !interrupted()) break;
      if (sending) {
        const ssize_t sent = send(socket_, input.data(), input.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
        if (sent >= 0) input.remove_prefix(static_cast<std::size_t>(sent));
        if (sent < 0 && !interrupted()) input = {};
      }
      const ssize_t received = recv(socket_, block.data(), block.size(), MSG_DONTWAIT);
      if (received == 0 || (received < 0 && !interrupted())) break;
      if (received > 0) output.append(block.data(), static_cast<std::size_t>(received));
    }
    return output;
  }

 private:
  int socket_ = -1;
  pid_t child_ = -1;
};

fmodc::Diagnostic diagnostic_from_helper(const nlohmann::json& item) {
  const std::string id = item.at("code");
  const auto entry = std::ranges::find(catalogue(), id, &CatalogueEntry::id);
  fmodc::Diagnostic diagnostic(entry != catalogue().end() ? entry->code : Code::NotImported, {},
                               item.at("message"), item.at("help"));
  if (const nlohmann::json& place = item.at("place"); !place.is_null()) {
    diagnostic.place = {place.at("file"),   place.at("line"),   place.at("column"),
                        place.at("before"), place.at("marked"), place.at("after")};
  }
  return diagnostic;
}

}  // namespace

// A whole answer shows that the helper finished. Its exit code would be lost in a program that ignores
// SIGCHLD.
SbmlTranslation translate_sbml(const std::string& name, std::string_view bytes) {
  const std::string output = Coprocess(sbml_helper_path(), name).exchange(bytes);
  const nlohmann::json answer = nlohmann::json::parse(output, nullptr, false);
  Diagnostics diagnostics;
  if (answer.contains("diagnostics"))
    std::ranges::transform(answer["diagnostics"], std::back_inserter(diagnostics), diagnostic_from_helper);
  if (answer.contains("text")) return {answer["text"], std::move(diagnostics)};
  if (!diagnostics.empty()) throw ModelError(std::move(diagnostics));
  throw ModelError(Code::NotImported, {}, fmt::format("the SBML reader stopped before the end of `{}`", name),
                   "the file may be damaged or too large; check it with an SBML validator");
}

}  // namespace fmodc::api
