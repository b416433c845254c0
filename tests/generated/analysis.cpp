#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "tests/generated/trial.hpp"

namespace fmodc::generated {
namespace {

// So few infected that the model is linear in them throughout a run, and below every threshold.
constexpr double kTinySeed = 1e-14;
// Of a compartment's value: far above the solver's error, and well inside the linear regime.
constexpr double kNudge = 1e-6;

// New infections are proportional to beta, so beta / R0 is the threshold. A seed must grow just above it, and
// fade just below.
void check_threshold(std::uint64_t seed, const api::Analysis& analysis, Tally& tally) {
  const std::string relation = "R0 against growth from a tiny seed";
  const auto disease_free = std::ranges::find(analysis.equilibria, "disease_free", &api::Equilibrium::kind);
  if (analysis.reproduction_number.value_or(0) == 0 || disease_free == analysis.equilibria.end())
    return tally.pass_over(relation);
  const Epidemic epidemic = epidemic_of(seed, {.at_order_one = true, .autonomous = true});
  api::Model model = api::Model::parse(epidemic.text());
  for (const auto& [name, value] : disease_free->state) model.set(name, value);
  model.set("I", kTinySeed * epidemic.population);
  // After this many stages the other modes are gone, and the leading one has changed by a few per cent.
  const double settled = 30 / epidemic.slowest_stage;
  for (const double target : {0.999, 1.001}) {
    model.set("beta", epidemic.beta * target / *analysis.reproduction_number);
    const Solution run = solve(model, {2 * settled, settled});
    if (!run.doubt.empty()) return tally.pass_over(relation);
    const std::vector<double>& infected = run.columns().at("I");
    if ((infected[2] > infected[1]) != (target > 1))
      return tally.judge(relation, false,
                         fmt::format("at R0 = {}, I goes from {} to {}", target, infected[1], infected[2]));
  }
  tally.judge(relation, true, "");
}

// How long a perturbation needs to grow, or else to fade, by a large factor. Absent if it would oscillate too
// often on the way. A mode with the eigenvalue λ goes as the Mittag-Leffler function of μ t^k, where
// μ = b λ / (1 - a λ).
std::optional<double> time_to_tell(const Epidemic& model, const api::Equilibrium& equilibrium) {
  constexpr double kFolds = 25;
  constexpr double kAlgebraicFading = 1e6;
  constexpr double kMostTurns = 300;
  double growing = 0;
  double fading = 0;
  std::vector<std::complex<double>> exponents;
  for (const std::complex<double> lambda : equilibrium.eigenvalues) {
    const std::complex<double> mu = model.b * lambda / (1.0 - model.a * lambda);
    if (model.k < 1) fading = std::max(fading, std::pow(kAlgebraicFading / std::abs(mu), 1 / model.k));
    if (std::abs(std::arg(mu)) > model.k * std::numbers::pi) continue;
    const std::complex<double> s = exponents.emplace_back(std::pow(mu, 1 / model.k));
    growing = std::max(growing, s.real());
    fading = std::max(fading, kFolds / std::abs(s.real()));
  }
  const double time = growing > 0 ? kFolds / growing : fading;
  const auto too_fast = [&](std::complex<double> s) {
    return std::abs(s.imag()) * std::min(time, kFolds / std::abs(s.real())) >
           2 * std::numbers::pi * kMostTurns;
  };
  return time < 1e25 && std::ranges::none_of(exponents, too_fast) ? std::optional(time) : std::nullopt;
}

void check_verdict(const Epidemic& epidemic, const api::Equilibrium& equilibrium, Tally& tally) {
  const std::string relation = "a stability verdict against a perturbed run";
  const std::optional<double> time =
      equilibrium.stability == "undecided" ? std::nullopt : time_to_tell(epidemic, equilibrium);
  if (!time) return tally.pass_over(relation);
  api::Model model = api::Model::parse(epidemic.text());
  // An empty compartment is measured against a size at which it changes the others no more than the nudge
  // does.
  const auto size_of = [&](double value) { return value > 0 ? value : 1e-6 * epidemic.population; };
  double sign = 1;
  for (const auto& [name, value] : equilibrium.state)
    model.set(name, value + (value > 0 ? sign *= -0.7 : 1) * kNudge * size_of(value));

  const Solution run = solve(model, {*time});
  if (run.columns().empty()) return tally.pass_over(relation);
  double farthest = 0;
  double last = 0;
  for (const auto& [name, value] : equilibrium.state) {
    const std::vector<double>& column = run.columns().at(name);
    for (const double now : column) farthest = std::max(farthest, std::abs(now - value) / size_of(value));
    last = std::max(last, std::abs(column.back() - value) / size_of(value));
  }
  const bool holds = equilibrium.stability == "stable" ? last < kNudge / 2 : farthest > 100 * kNudge;
  tally.judge(relation, holds,
              fmt::format("the {} state is called {}; the run gets {:.1e} away and ends {:.1e} away",
                          equilibrium.kind, equilibrium.stability, farthest, last));
}

}  // namespace

void check_analysis(std::uint64_t seed, Tally& tally) {
  const Epidemic epidemic = epidemic_of(seed, {.autonomous = true});
  const api::Analysis analysis = api::Model::parse(epidemic.text()).analyze();
  check_threshold(seed, analysis, tally);
  // Without births a perturbation moves the equilibrium itself, and a fractal weight changes the time scale.
  if (!epidemic.has_births || epidemic.is_fractal) return;
  for (const api::Equilibrium& equilibrium : analysis.equilibria) {
    // Under an incidence such as I^1.01 the disease-free state attracts only seeds of 1e-50 or so.
    if (equilibrium.kind != "disease_free" || analysis.reproduction_number != 0.0)
      check_verdict(epidemic, equilibrium, tally);
  }
}

}  // namespace fmodc::generated
