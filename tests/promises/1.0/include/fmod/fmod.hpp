#pragma once

#include <complex>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

// The whole C++ interface. A program written against it compiles against every later release; fields may be
// added at the ends of the structs.
#pragma GCC visibility push(default)
namespace fmodc::api {

// what() is the message that the command would print.
class Error : public std::runtime_error {
 public:
  enum class Kind { Model, Usage, Numerical };

  Error(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
  Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

struct Warning {
  std::string code;  // As for `fmodc explain`.
  std::string message;
};

struct SimulateOptions {
  std::optional<double> to = {};     // In place of the end of the model's `time`.
  std::optional<double> every = {};  // In place of its step.
  std::vector<double> at = {};       // Only these times, after the start.
  double rtol = 1e-8;
};

struct Trajectory {
  std::vector<double> times;
  std::map<std::string, std::vector<double>> columns;  // The compartments and the outputs, by time.
  std::vector<Warning> warnings;
};

struct AnalyzeOptions {
  std::optional<double> at_time = {};  // Needed if the rates depend on t.
};

// The words are those of `fmodc analyze --format json`.
struct Equilibrium {
  std::string kind;  // disease_free, endemic or other
  std::map<std::string, double> state;
  std::vector<std::complex<double>> eigenvalues;
  std::string stability;  // stable, unstable or undecided
  std::string reason;
};

struct Claim {
  int line = 0;
  std::string verdict;  // proved, refuted or undecided
  std::string detail;
};

struct Analysis {
  std::optional<double> reproduction_number;
  std::string reproduction_number_note;  // Why there is none.
  std::vector<Equilibrium> equilibria;
  bool equilibria_complete = false;  // True only when no other can exist.
  std::vector<Claim> claims;
};

// Copies are cheap and independent. Threads may share one as long as none changes it. Faults are thrown as
// Error, and a change that fails leaves the model as it was.
class Model {
 public:
  static Model load(const std::string& path);
  static Model parse(const std::string& text);

  // A parameter or an initial value, as --set does. What is defined from it follows.
  void set(const std::string& name, double value);
  // The values given to set() still apply after it.
  void set_scenario(const std::string& name);
  // Such as "caputo(0.9)", for all compartments.
  void set_derivative(const std::string& derivative);

  // Of a parameter, or a compartment's initial value.
  double value(const std::string& name) const;
  std::vector<std::string> compartments() const;
  std::vector<std::string> parameters() const;
  std::vector<Warning> warnings() const;

  Trajectory simulate(const SimulateOptions& options = {}) const;
  Analysis analyze(const AnalyzeOptions& options = {}) const;

 private:
  struct State;

  explicit Model(std::shared_ptr<const State> state) : state_(std::move(state)) {}

  std::shared_ptr<const State> state_;
};

}  // namespace fmodc::api
#pragma GCC visibility pop
