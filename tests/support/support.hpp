#pragma once

#include <catch2/catch.hpp>
#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "compiler/compile.hpp"
#include "runtime/simulate/simulate.hpp"

namespace fmodc::test {

using Json = nlohmann::json;

inline const std::filesystem::path kSourceDir = FMODC_SOURCE_DIR;

inline const std::string kBinaryDir = FMODC_BINARY_DIR;
// As given to -fsanitize; empty in an ordinary build.
inline constexpr std::string_view kSanitizers = FMODC_SANITIZE;  // NOLINT(readability-redundant-string-init)

std::string read_file(const std::filesystem::path& path);
std::vector<std::filesystem::path> files_in(const std::string& folder, const std::string& extension);

// In a model written on one line, ";" ends a line.
std::string lines(std::string text);
ModelPtr model_of(const std::string& text, const CompileOptions& options = {});
Simulation solve(const std::string& text, const SimulateOptions& options = {});
SimulateOptions at_times(std::vector<double> times, double relative_tolerance = 1e-8);
double last_value(const Simulation& run, std::size_t column = 0);

inline auto near(double expected, double relative) { return Catch::Matchers::WithinRel(expected, relative); }
inline auto within(double expected, double margin) { return Catch::Matchers::WithinAbs(expected, margin); }
using Catch::Matchers::Contains;

struct Outcome {
  int status = -1;
  std::string out;
  std::string err;

  Json json() const { return Json::parse(out); }
};

// An empty folder in which the built program is run, as `fmodc`, by a shell.
class Sandbox {
 public:
  Sandbox();
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;
  ~Sandbox();

  void write(const std::string& name, const std::string& bytes) const;
  std::string read(const std::string& name) const { return read_file(folder() / name); }
  std::filesystem::path folder() const { return root_ / "work"; }
  Outcome run(const std::string& command) const;

 private:
  std::filesystem::path root_;
};

// Runs `fmodc ARGUMENTS` beside the file m.fmod.
Outcome run_fmodc(const std::string& arguments, const std::string& model = "");
std::string reference(const std::string& name);

// Other people's data is not part of the project. A test that needs it passes the path here first, and
// returns if that is absent, which ctest shows as skipped.
inline const std::filesystem::path kOutsideDir = kSourceDir / "../shared";
bool skipped_without(const std::filesystem::path& path);

// The numbers of a CSV text by column; NaN for any other cell.
std::map<std::string, std::vector<double>> csv_columns(const std::string& text);

}  // namespace fmodc::test
