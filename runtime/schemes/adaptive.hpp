#pragma once

#include <optional>
#include <vector>

#include "runtime/schemes/breakdown.hpp"
#include "runtime/schemes/error_control.hpp"
#include "runtime/schemes/history.hpp"

namespace fmodc {

// The default scheme: Radau collocation with eight stages, on steps that it chooses itself. A solve is cut
// into segments at the jumps and kinks of f. Each segment starts with a tiny step, which grades the mesh into
// the t^k layer there. Its storage is reused from solve to solve.
class AdaptiveSolver {
 public:
  explicit AdaptiveSolver(System& system);

  SolveSummary solve(const Problem& problem, const Tolerance& tolerance, StepObserver& observer);

  // y(0+), with the same values as y(0) unless a > 0. Absent if there is no finite one.
  std::optional<std::vector<double>> value_after_start(const Problem& problem);

 private:
  enum class Ending { Breakpoint, Switch, Finished };
  // How a segment starts: smoothly, like a fractional power of t, or under a fractal weight on the local
  // term.
  enum class Layer { Smooth, Power, Unbounded };

  void begin(const Problem& problem, const Tolerance& tolerance);
  bool begin_segment();
  bool cross_jump();
  double shortest_first_step();
  Ending run_segment(std::optional<double> breakpoint);
  bool find_step(double room);
  double attempt(double length);
  void predict(double length, bool extrapolate);
  void predict_from_local_term();
  bool cut_at_switch();
  bool accept();
  void measure_noise(double t);
  bool within_work_limit();
  void set_gain(double elapsed);
  void fail(Failure::Kind kind, std::size_t compartment);
  void fail_with_diagnosis();

  System* system_;
  Elimination plan_;
  History history_;
  StageSolver stages_;
  LocalTerm local_term_;
  ErrorControl errors_;
  StepController controller_;
  BreakdownWatch watch_;

  const Problem* problem_ = nullptr;
  StepObserver* observer_ = nullptr;
  SolveSummary summary_;
  double relative_tolerance_ = 0;
  Layer layer_ = Layer::Smooth;
  double layer_power_ = 1;  // Just after a breakpoint, y changes like t to this power.
  bool has_local_term_ = false;
  bool fractal_ = false;

  Step step_;
  double wanted_ = 0;          // The length that the controller asks for next.
  double shortest_first_ = 0;  // A segment's first step is accepted at this length, whatever its error.
  double unresolved_until_ = 0;
  double last_length_ = 0;
  std::size_t worst_ = 0;
  double switch_resolution_ = 0;  // While a step is being fitted to a switch, how near it must end.
  double switch_grace_ = 0;       // So soon after a switch, rounding could still undo it.
  bool switched_ = false;
  bool remeasure_ = false;  // The steps are shrinking, perhaps only because of rounding.
  double progress_mark_ = 0;
  std::size_t checked_at_ = 0;

  std::vector<double> left_, gain_, local_;
  std::vector<Lanes> past_, y_, g_, last_y_, last_g_, scratch_;
};

}  // namespace fmodc
