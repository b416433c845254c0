#include "tests/support/support.hpp"

#include <sys/wait.h>

#include <algorithm>
#include <fstream>
#include <sstream>

namespace fmodc::test {

std::string read_file(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

std::vector<std::filesystem::path> files_in(const std::string& folder, const std::string& extension) {
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::directory_iterator(kSourceDir / folder)) {
    if (entry.path().extension() == extension) files.push_back(entry.path());
  }
  std::ranges::sort(files);
  REQUIRE_FALSE(files.empty());
  return files;
}

std::string lines(std::string text) {
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, ';', '\n');
  return text;
}

ModelPtr model_of(const std::string& text, const CompileOptions& options) {
  return compile(std::make_shared<Source>("m.fmod", lines(text)), options);
}

Simulation solve(const std::string& text, const SimulateOptions& options) {
  const ModelPtr model = model_of(text);
  Simulator simulator(*model);
  return simulate(simulator, {}, options);
}

SimulateOptions at_times(std::vector<double> times, double relative_tolerance) {
  SimulateOptions options;
  options.times.at = std::move(times);
  options.scheme.tolerance.relative = relative_tolerance;
  return options;
}

double last_value(const Simulation& run, std::size_t column) {
  if (run.failure) FAIL(run.failure->message);
  return run.samples.row(run.samples.rows() - 1)[column];
}

Sandbox::Sandbox() {
  std::string pattern = std::filesystem::temp_directory_path() / "fmodc-test-XXXXXX";
  REQUIRE(mkdtemp(pattern.data()) != nullptr);
  root_ = pattern;
  std::filesystem::create_directory(folder());
  std::filesystem::create_symlink(FMODC_PROGRAM, root_ / "fmodc");
}

Sandbox::~Sandbox() {
  std::error_code ignored;
  std::filesystem::remove_all(root_, ignored);
}

void Sandbox::write(const std::string& name, const std::string& bytes) const {
  std::ofstream(folder() / name, std::ios::binary) << bytes;
}

Outcome Sandbox::run(const std::string& command) const {
  const std::string script = "cd '" + folder().string() + "' && PATH='" + root_.string() + "':$PATH && { " +
                             command + "\n} </dev/null >../out 2>../err";
  const int status = std::system(script.c_str());
  Outcome outcome{WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_file(root_ / "out"),
                  read_file(root_ / "err")};
  if ((outcome.out + outcome.err).find("\uFDD0") != std::string::npos)
    FAIL("a mention was not spelled by " << command);
  return outcome;
}

Outcome run_fmodc(const std::string& arguments, const std::string& model) {
  const Sandbox sandbox;
  sandbox.write("m.fmod", lines(model));
  return sandbox.run("fmodc " + arguments);
}

std::string reference(const std::string& name) {
  return "'" + (kSourceDir / "tests/reference" / name).string() + ".fmod'";
}

bool skipped_without(const std::filesystem::path& path) {
  if (std::filesystem::exists(path)) return false;
  WARN("SKIPPED: " << path << " is absent");
  return true;
}

std::map<std::string, std::vector<double>> csv_columns(const std::string& text) {
  std::vector<std::string> names;
  std::map<std::string, std::vector<double>> columns;
  std::istringstream rows(text);
  for (std::string row; std::getline(rows, row);) {
    std::vector<std::string> cells(1);
    bool quoted = false;
    for (const char c : row) {
      quoted = quoted != (c == '"');
      if (c == ',' && !quoted) {
        cells.emplace_back();
      } else if (c != '"') {
        cells.back() += c;
      }
    }
    for (std::size_t i = 0; i < names.size(); ++i) {
      char* end = nullptr;
      const double value = std::strtod(cells.at(i).c_str(), &end);
      columns[names[i]].push_back(cells[i].empty() || *end != 0 ? std::nan("") : value);
    }
    if (names.empty()) names = cells;
  }
  return columns;
}

}  // namespace fmodc::test
