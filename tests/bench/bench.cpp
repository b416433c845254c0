// Every comparison is a ratio of times taken in this one run. With an argument, only the sections whose
// titles hold it are run.
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "compiler/compile.hpp"
#include "runtime/numeric/vector_path.hpp"
#include "runtime/simulate/simulate.hpp"
#include "tests/bench/baselines.hpp"
#include "tests/bench/process.hpp"

namespace fmodc::bench {
namespace {

const std::string kTests = FMODC_SOURCE_DIR "/tests/";
const std::string kSeirs = kTests + "reference/seirs_abc.fmod";

std::string contents(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

class ScratchModel {
 public:
  ScratchModel(const std::string& name, const std::string& text)
      : path_(std::filesystem::temp_directory_path() /
              fmt::format("fmodc-bench-{}-{}.fmod", getpid(), name)) {
    std::ofstream(path_) << text;
  }
  ~ScratchModel() { std::remove(path_.c_str()); }
  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

Command fmodc_with(std::string_view words, const std::string& model) {
  Command command = {FMODC_PROGRAM};
  std::istringstream stream{std::string(words)};
  for (std::string word; stream >> word;) command.push_back(word);
  command.push_back(model);
  return command;
}

// The median of enough calls to fill about a fifth of a second.
template <typename Work>
double seconds_of(Work work) {
  std::vector<double> times;
  for (double total = 0; total < 0.2; total += times.back()) {
    const auto started = std::chrono::steady_clock::now();
    work();
    times.push_back(std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count());
  }
  std::ranges::sort(times);
  return times[times.size() / 2];
}

void show(std::string_view what, double figure, double target, bool at_most = true) {
  fmt::print("  {:66}{:7.3f}  target {} {}: {}\n", what, figure, at_most ? "<=" : ">=", target,
             (figure <= target) == at_most ? "met" : "MISSED");
}

void work_against_precision() {
  std::vector<double> times;
  for (int t = 0; t <= 600; t += 10) times.push_back(t);
  const auto row = [&](const std::string& solver, const std::string& name, auto solve) {
    std::string text = contents(kTests + "reference/" + name + ".csv");
    std::ranges::replace(text, ',', ' ');
    std::istringstream numbers(text.substr(text.find('\n')));
    Samples reference{5, std::vector<double>(5)};
    for (double t = 0; numbers >> t;)
      std::generate_n(std::back_inserter(reference.cells), 5, [&] { return numbers >> t, t; });
    fmt::print("  {:46}{:18}error {:.1e} {:10.3f} ms\n", solver, name, distance(solve(), reference, 5).size,
               1e3 * seconds_of(solve));
  };
  for (const std::string name : {"seirs_abc", "seirs_caputo"}) {
    const ModelPtr model =
        compile(std::make_shared<Source>(name, contents(kTests + "reference/" + name + ".fmod")));
    Simulator simulator(*model);
    for (const double tolerance : {1e-4, 1e-6, 1e-8, 1e-11}) {
      row(fmt::format("fmodc, rtol {:.0e}", tolerance), name, [&] {
        simulator.bind(evaluate_constants(model->graph), {0, 600});
        Sampler sampler(simulator, times);
        simulator.run({nullptr, 0, {tolerance, {}}}, std::array<StepObserver*, 1>{&sampler});
        return sampler.samples();
      });
    }
  }
  for (const double step : {0.5, 0.1, 0.02}) {
    row(fmt::format("plain O(N^2) predictor-corrector, step {}", step), "seirs_caputo",
        [&] { return plain_predictor_corrector(0.95, step, times); });
  }
  for (const double tolerance : {1e-6, 1e-9, 1e-12}) {
    Cvode cvode(tolerance, 1e-12);
    row(fmt::format("CVODE Adams, rtol {:.0e}", tolerance), "seirs_abc@zeta=1",
        [&] { return cvode.solve(0.542, times); });
  }
}

void sweeps() {
  constexpr int kRuns = 100 * 100;
  const std::string grid =
      "sweep --vary psi=0.4:0.7:100 --vary zeta=0.85:0.99:100 --report final(D) --report max(I) --threads ";
  const std::string sample =
      "sweep --vary psi=0.4:0.7 --vary zeta=0.85:0.99 --sample 10000 --report final(D) --report max(I) "
      "--threads 1";
  Cvode cvode(1e-9, 1e-12);
  const auto cvode_solve = [&] {
    return seconds_of([&] {
             for (int i = 0; i < 10; ++i) cvode.solve(0.4 + 0.3 * i / 9, std::array{0.0, 600.0});
           }) /
           10;
  };
  const double before = cvode_solve();
  const std::vector<Cost> costs = measure(
      {fmodc_with(grid + "1", kSeirs), fmodc_with(grid + "2", kSeirs), fmodc_with(sample, kSeirs)}, 5);
  const double yardstick = std::min(before, cvode_solve());
  fmt::print("  a solve takes {:.1f} us in the sweep, and {:.1f} us in CVODE\n",
             1e6 * costs[0].seconds / kRuns, 1e6 * yardstick);
  show("a fractional solve over CVODE's ordinary one, on a grid", costs[0].seconds / kRuns / yardstick, 0.5);
  show("the same in a sample, where every order is new", costs[2].seconds / kRuns / yardstick, 0.5);
  show("speed of two threads over one", costs[0].seconds / costs[1].seconds, 1.7, false);
}

std::string ring_of(int size) {
  std::string text = "derivative caputo(0.8)\nparameter k = 0.3\ntime 0 to 50 every 10\n";
  for (int i = 0; i < size; ++i) {
    text += fmt::format("compartment x{0} = {2}\nflow x{0} -> x{1} : k * x{0} / (1 + x{1})\n", i,
                        (i + 1) % size, 1 + i % 5);
  }
  return text;
}

void scaling() {
  const auto compare = [](std::string_view what, const Command& small, const Command& large, int repeats) {
    const std::vector<Cost> costs = measure({small, large}, repeats);
    show(what, costs[1].seconds / costs[0].seconds, 14);
    fmt::print("    {:.3f} s and {:.1f} MB, then {:.3f} s and {:.1f} MB\n", costs[0].seconds,
               costs[0].megabytes, costs[1].seconds, costs[1].megabytes);
  };
  const ScratchModel seasonal(
      "seasonal",
      "derivative caputo(0.9)\ncompartment S = 0.3\ncompartment I = 0.01\ncompartment R = 0.69\n"
      "flow S -> I : 0.4 * (1 + 0.3 * sin(2 * pi * t / 365)) * S * I\nflow I -> R : 0.1 * I\nflow R -> S : "
      "0.01 * R\n");
  compare("horizon of a seasonal model, 1,000 to 10,000 years",
          fmodc_with("simulate --to 365000", seasonal.path()),
          fmodc_with("simulate --to 3650000", seasonal.path()), 5);
  for (const std::string scheme : {"toufik-atangana", "predictor-corrector"}) {
    compare(scheme + ", 1e5 to 1e6 steps", fmodc_with("simulate --step 0.006 --scheme " + scheme, kSeirs),
            fmodc_with("simulate --step 0.0006 --scheme " + scheme, kSeirs), 3);
  }
  const ScratchModel small("ring500", ring_of(500));
  const ScratchModel large("ring5000", ring_of(5000));
  compare("a ring of 500 to 5,000 compartments, compilation included", fmodc_with("simulate", small.path()),
          fmodc_with("simulate", large.path()), 7);
  const ScratchModel decay("decay", "parameter k = 1\ncompartment y = 1\ny' = -k * y\ntime 0 to 1\n");
  compare("a sweep of 1e5 to 1e6 rows", fmodc_with("sweep --vary k=0:1:1e5 --report final(y)", decay.path()),
          fmodc_with("sweep --vary k=0:1:1e6 --report final(y)", decay.path()), 1);
}

void start_up() {
  const std::vector<Cost> costs =
      measure({{FMODC_EMPTY_PROGRAM}, fmodc_with("simulate", "covid_seirs.fmod")}, 501);
  fmt::print("  an empty C++ program takes {:.2f} ms, and fmodc {:.2f} ms\n", 1e3 * costs[0].seconds,
             1e3 * costs[1].seconds);
  show("simulate covid_seirs.fmod over an empty program", costs[1].seconds / costs[0].seconds, 4);
}

void analyses() {
  for (const auto& entry : std::filesystem::directory_iterator(FMODC_SOURCE_DIR "/models")) {
    if (entry.path().extension() != ".fmod") continue;
    show(entry.path().stem().string() + ", seconds",
         measure({fmodc_with(contents(entry.path()).find("--at-time") == std::string::npos
                                 ? "analyze"
                                 : "analyze --at-time 0",
                             entry.path())},
                 5)[0]
             .seconds,
         0.2);
  }
  const std::string ages = kTests + "models/sixteen_ages.fmod";
  const std::vector<Cost> costs = measure({fmodc_with("simulate", ages), fmodc_with("analyze", ages)}, 3);
  show("16 ages by 4 compartments, simulated and analysed, seconds", costs[0].seconds + costs[1].seconds, 2);
  show("twelve compartments, seconds",
       measure({fmodc_with("analyze", kTests + "models/twelve_compartments.fmod")}, 3)[0].seconds, 2);
}

void fitting() {
  const std::string data = FMODC_SOURCE_DIR "/../shared/data/portugal_2020.csv";
  if (!std::filesystem::exists(data)) return fmt::print("  skipped: {} is absent\n", data);
  Command command =
      fmodc_with("fit --estimate beta,alpha --observe cases=cases", kTests + "reference/superspreaders.fmod");
  command.push_back(data);
  show("beta and the order from Portugal's cases, 16 starts, seconds", measure({command}, 5)[0].seconds, 1);
}

}  // namespace
}  // namespace fmodc::bench

int main(int count, char** words) try {
  using namespace fmodc::bench;
  fmt::print("Vector path: {}\n", name_of(fmodc::kVectorPath));
  // A child's peak memory starts from its parent's, so the section that reports it goes first.
  for (const auto& [title, section] :
       {std::pair("scaling", &scaling), std::pair("precision", &work_against_precision),
        std::pair("sweeps", &sweeps), std::pair("start-up", &start_up), std::pair("analyses", &analyses),
        std::pair("fitting", &fitting)}) {
    if (count > 1 && std::string_view(title).find(words[1]) == std::string_view::npos) continue;
    fmt::print("\n{}\n", title);
    section();
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "bench: %s\n", error.what());
  return 1;
}
