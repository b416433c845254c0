#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tests/generated/trial.hpp"

namespace fmodc::generated {
namespace {

// Ten times the default tolerance, which is what fmodc promises.
constexpr double kPromised = 1e-7;
// The tolerance of the run that stands for the true solution under a fractional operator.
constexpr double kFine = 1e-12;

Solution solve_text(const std::string& text, double rtol = api::Solver().rtol) {
  return solve(api::Model::parse(text), {}, rtol);
}

void compare_twins(const std::string& relation, const Solution& twin, const Solution& plain, Tally& tally,
                   double factor = 1) {
  if (twin.doubt == "endless") return tally.judge(relation, false, "the run has no end");
  if (!twin.doubt.empty() || !plain.doubt.empty()) return tally.pass_over(relation);
  const double error = error_of(twin.columns(), plain.columns(), factor);
  tally.judge(relation, error <= 2 * kPromised, fmt::format("they differ by {:.1e}", error));
}

// `slack` is what the reference itself may be off by.
void judge_estimate(const std::string& reference, const Solution& solution, double error, double slack,
                    Tally& tally) {
  const double estimate = solution.run.error_estimate.value_or(HUGE_VAL);
  tally.judge("error under 10 estimates, by " + reference, error <= 10 * estimate + slack,
              fmt::format("the error is {:.1e}, and its estimate {:.1e}", error, estimate));
  if (error > estimate + slack) tally.count("error above its estimate, by " + reference);
}

void compare_with_fine_run(const Epidemic& model, const Solution& plain, Tally& tally) {
  const std::string relation = "a much finer run";
  const Solution fine = solve_text(model.text({.swapped = true}), kFine);
  // A run that fmodc itself doubts may chatter, and then a finer one takes longer still.
  if (fine.doubt == "endless" && plain.doubt.empty())
    return tally.judge(relation, false, "the run has no end");
  if (plain.columns().empty() || fine.columns().empty()) return tally.pass_over(relation);
  const double error = error_of(plain.columns(), fine.columns());
  const double slack = std::max(fine.run.error_estimate.value_or(HUGE_VAL), kFine);
  if (slack > kPromised / 10) return tally.pass_over(relation);
  judge_estimate("a finer run", plain, error, slack, tally);
  if (!plain.doubt.empty()) return tally.pass_over(relation);
  tally.judge(relation, error <= kPromised + slack, fmt::format("the error is {:.1e}", error));
}

void compare_with_cvode(std::uint64_t seed, Tally& tally) {
  const std::string relation = "order 1 against CVODE";
  const Epidemic model = epidemic_of(seed, with_peak(seed, {.at_order_one = true}));
  std::vector<double> times;
  for (int k = 0; k <= 100; ++k) times.push_back(std::min(model.end * k / 100, model.end));
  const Solution ours = solve(api::Model::parse(model.text()), {.at = times});
  const std::optional<Columns> reference = solve_by_cvode(model, times, 1e-13);
  const std::optional<Columns> rougher = solve_by_cvode(model, times, 1e-12);
  const double slack = reference && rougher ? 3 * error_of(*rougher, *reference) : HUGE_VAL;
  if (slack > kPromised) return tally.pass_over(relation);
  if (ours.columns().empty())
    return tally.judge(relation, false, "CVODE solves it, but fmodc says " + ours.doubt);
  const double error = error_of(ours.columns(), *reference);
  // CVODE's own error is not always less than the difference of two of its runs.
  constexpr double kCvodeError = 1e-10;
  judge_estimate("CVODE", ours, error, slack + kCvodeError, tally);
  if (!ours.doubt.empty()) return tally.pass_over(relation);
  tally.judge(relation, error <= kPromised + slack, fmt::format("the error is {:.1e}", error));
}

void compare_with_sweep(const Epidemic& epidemic, const Solution& plain, Tally& tally) {
  const std::string relation = "a sweep's row against simulate";
  if (!plain.doubt.empty()) return tally.pass_over(relation);
  api::Model model = api::Model::parse(epidemic.text());
  model.set("beta", 0);
  const api::SweepResult result = api::sweep(model, {.reports = {"final(R)", "max(I)", "argmax(I)"},
                                                     .vary = {{"beta", {epidemic.beta}}},
                                                     .solver = {.threads = 1}});
  const api::SweepResult::Row& row = result.rows.front();
  if (row.status != "ok") return tally.judge(relation, false, row.status);

  // The peak is a value of the solution, and no row lies above it. Under a local term it may be the limit on
  // either side of a jump.
  model.set("beta", epidemic.beta);
  const double instant = 1e-10 * epidemic.end;
  const double when = row.figures[2];
  const Solution there =
      solve(model, {.at = {std::max(when - instant, 0.0), when, std::min(when + instant, epidemic.end)}});
  if (!there.doubt.empty()) return tally.pass_over(relation);
  const double peak =
      std::max(std::ranges::max(there.columns().at("I")), std::ranges::max(plain.columns().at("I")));
  const std::vector<double>& recovered = plain.columns().at("R");
  const double error = std::max(std::abs(row.figures[1] / peak - 1),
                                std::abs(row.figures[0] - recovered.back()) / std::ranges::max(recovered));
  tally.judge(relation, error <= 2 * kPromised, fmt::format("they differ by {:.1e}", error));
}

}  // namespace

Version with_peak(std::uint64_t seed, Version version) {
  const Epidemic model = epidemic_of(seed, version);
  const Solution rough = solve(api::Model::parse(model.text()), {.every = model.end / 2000}, 1e-4);
  // Rounded, so that a change in the solver does not change the model.
  if (!rough.columns().empty())
    version.peak =
        std::stod(fmt::format("{:.3g}", std::ranges::max(rough.columns().at("I")) / model.population));
  return version;
}

void check_solutions(std::uint64_t seed, Tally& tally) {
  const Version version = with_peak(seed, {});
  const Epidemic model = epidemic_of(seed, version);
  const Solution plain = solve_text(model.text());
  if (!plain.doubt.empty()) tally.count("runs for which fmodc says " + plain.doubt);
  tally.judge("the run ends", plain.doubt != "endless", "it does not");

  if (const std::string text = model.text({.kinks_as_conditions = true}); text != model.text())
    compare_twins("min, max and abs against their if forms", solve_text(text), plain, tally);
  compare_twins("swapped operands", solve_text(model.text({.swapped = true})), plain, tally);
  // Neither factor is a power of two, so every rounding changes.
  Version units = version;
  units.people = seed % 2 == 0 ? 1e-5 : 3e4;
  if (model.scales_in_time) units.time = seed % 3 == 0 ? 24 : 1 / 365.0;
  compare_twins("other units of time and population", solve_text(epidemic_of(seed, units).text()), plain,
                tally, units.people);
  compare_with_fine_run(model, plain, tally);
  compare_with_sweep(model, plain, tally);
  compare_with_cvode(seed, tally);
}

}  // namespace fmodc::generated
