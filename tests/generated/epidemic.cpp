#include "tests/generated/epidemic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

namespace fmodc::generated {
namespace {

using enum Formula::Kind;

// The standard distributions differ between libraries, and a seed must give one model everywhere.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  bool chance(double share) { return uniform() < share; }
  int one_of(int count) { return static_cast<int>(uniform() * count); }
  // Even in the logarithm, and with three digits, as a person would write it.
  double between(double low, double high) {
    return std::stod(fmt::format("{:.3g}", low * std::pow(high / low, uniform())));
  }

 private:
  double uniform() { return static_cast<double>(engine_() >> 11U) * 0x1p-53; }

  std::mt19937_64 engine_;
};

// Every version throws the same dice in the same order, one to a statement.
class Builder {
 public:
  Builder(std::uint64_t seed, const Version& version) : dice_(seed), version_(version) {}

  Epidemic build() {
    choose_operator();
    model_.population = dice_.between(1e-9, 1e9) * version_.people;
    model_.has_births = dice_.chance(0.5);
    days_ = model_.has_births && dice_.chance(0.4) ? dice_.between(3e3, 4e4) : dice_.between(60, 1500);
    model_.end = model_.narrowest_pulse = days_ * version_.time;
    add_course();
    if (model_.has_births) add_demography();
    add_kinks();
    add_pulse();
    add_overflow();
    return model_;
  }

 private:
  static constexpr std::size_t kS = 0, kI = 1, kR = 2;

  void choose_operator() {
    const int kind = dice_.one_of(9);
    const double order = dice_.chance(0.7) ? dice_.between(0.85, 0.999) : dice_.between(0.5, 0.85);
    const double theta = dice_.between(0.8, 0.99);
    model_.derivative = "classical";
    double power = 1;  // Of the unit of time, in the rates.
    if (version_.at_order_one || kind < 2) {
    } else if (kind < 6) {
      model_.is_fractal = kind == 5;
      model_.derivative = model_.is_fractal ? fmt::format("caputo({}, fractal = {})", order, theta)
                                            : fmt::format("caputo({})", order);
      model_.k = order;
      power = model_.is_fractal ? order + theta - 1 : order;
    } else {
      model_.derivative =
          fmt::format("{}({}, normalization = 1)", kind < 8 ? "abc" : "caputo_fabrizio", order);
      model_.a = 1 - order;
      model_.b = order;
      model_.k = kind < 8 ? order : 1;
      model_.scales_in_time = false;
    }
    per_day_ = std::pow(version_.time, -power);
  }

  std::size_t add_compartment(const std::string& name, double initial) {
    model_.names.push_back(name);
    model_.initial.push_back(initial);
    return model_.names.size() - 1;
  }

  void flow(std::optional<std::size_t> from, std::optional<std::size_t> to, const Formula& rate) {
    model_.flows.push_back({from, to, per_day_ == 1 ? rate : per_day_ * rate});
  }

  Formula y(std::size_t index) const { return Formula::compartment(model_.names[index], index); }
  Formula day() const { return version_.time == 1 ? Formula(Time, {}) : Formula(Time, {}) / version_.time; }
  Formula people(double low, double high) { return dice_.between(low, high) * model_.population; }
  bool forced(double share) { return dice_.chance(share) && !version_.autonomous; }

  void add_course() {
    const double seeded = dice_.between(1e-8, 1e-2) * model_.population;
    add_compartment("S", model_.population);
    add_compartment("I", seeded);
    add_compartment("R", 0);
    model_.infected = {"I"};
    model_.slowest_stage = gamma_ = dice_.between(0.03, 0.5);
    flow(kI, kR, gamma_ * y(kI));
    if (dice_.chance(0.5)) {
      const double sigma = dice_.between(0.05, 2);
      entry_ = add_compartment("E", 0);
      model_.infected.emplace_back("E");
      model_.slowest_stage = std::min(gamma_, sigma);
      flow(entry_, kI, sigma * y(entry_));
    }
    living_ = model_.names.size();
    if (dice_.chance(0.3)) flow(kR, kS, dice_.between(1e-3, 3e-2) * y(kR));
    if (dice_.chance(0.2)) flow(kS, kR, dice_.between(1e-4, 1e-2) * y(kS));
    model_.beta = gamma_ * dice_.between(0.6, 10);
    const Formula force = prevalence();
    flow(kS, entry_, Formula::parameter("beta", model_.beta) * contacts() * y(kS) * force);
  }

  Formula prevalence() {
    const double n = model_.population;
    const double shape = dice_.between(0.1, 30);
    const double power = dice_.between(1.001, 1.1);
    switch (dice_.one_of(8)) {
      case 0: return y(kI) / (n + shape * y(kI));
      case 1: return Formula(OneMinusExp, {shape * y(kI) / n}) / shape;
      case 2: return {Power, {y(kI) / n, power}};
      case 3:
      case 4: return y(kI) / (entry_ == kI ? y(kS) + y(kI) + y(kR) : y(kS) + y(entry_) + y(kI) + y(kR));
      default: return y(kI) / n;
    }
  }

  // The factor by which seasons, lockdowns and behaviour change the contacts.
  Formula contacts() {
    Formula factor = 1;
    const double amplitude = dice_.between(0.02, 0.3);
    if (forced(0.2)) factor = 1 + amplitude * Formula(Sin, {2 * std::numbers::pi / 365 * day()});
    const double start = dice_.between(0.02, 0.6) * days_;
    const double stop = start + dice_.between(0.5, 120);
    const double cut = dice_.between(0.1, 0.9);
    if (forced(0.25))
      factor = factor * Formula(IfLess, {day(), start, 1, Formula(IfLess, {day(), stop, cut, 1})});
    const Formula recovered = people(1e-6, 0.5);
    if (dice_.chance(0.2)) factor = factor * Formula(IfLess, {y(kR), recovered, 1, cut});
    const Formula alarm = people(1e-3, 0.3);
    const double caution = dice_.between(0.7, 0.98);
    if (dice_.chance(0.12)) factor = factor * Formula(IfLess, {y(kI), alarm, 1, caution});
    const Formula usual = people(0.2, 0.9);
    if (dice_.chance(0.1)) factor = factor * (1 + 0.5 * Formula(Abs, {y(kS) - usual}) / model_.population);
    return factor;
  }

  void add_demography() {
    const double mu = dice_.between(3e-5, 3e-3);
    flow({}, kS, mu * model_.population);
    for (std::size_t i = 0; i < living_; ++i) flow(i, {}, mu * y(i));
  }

  void add_kinks() {
    const Formula beds = people(1e-5, 0.3);
    const double treatment = dice_.between(0.1, 2) * gamma_;
    if (dice_.chance(0.3)) flow(kI, kR, treatment * Formula(Min, {y(kI), beds}));
    const Formula capacity = people(1e-3, 0.4);
    if (dice_.chance(0.25)) flow(kI, {}, 0.3 * gamma_ * Formula(Max, {0, y(kI) - capacity}));
    const Formula campaign = people(1e-3, 0.4);
    if (dice_.chance(0.2)) flow(kS, kR, Formula(IfLess, {campaign, y(kI), 0.02 * y(kS), 0}));
  }

  // A short pulse of vaccination, timed by t or by a compartment that counts the days.
  void add_pulse() {
    const double middle = dice_.between(0.05, 0.95) * days_;
    const double width = dice_.between(0.1, 5);
    const double coverage = dice_.between(0.05, 1);
    const bool by_clock = dice_.chance(0.3);
    if (!forced(0.25)) return;
    Formula now = day();
    if (by_clock) {
      const std::size_t clock = add_compartment("C", 0);
      flow({}, clock, version_.people);
      now = y(clock) / version_.people;
    }
    const Formula distance = (now - middle) / width;
    flow(kS, kR, coverage / width * y(kS) * Formula(Exp, {0 - Formula(Power, {distance, 2})}));
    model_.narrowest_pulse = width * version_.time;
  }

  // A short excursion over a threshold, which changes nothing but its own compartment.
  void add_overflow() {
    const Formula beds = (1 - dice_.between(1e-3, 0.1)) * version_.peak * model_.population;
    const bool as_kink = dice_.chance(0.5);
    if (!dice_.chance(0.35) || version_.peak == 0) return;
    const Formula excess =
        as_kink ? Formula(Max, {y(kI) - beds, 0}) : Formula(IfLess, {beds, y(kI), y(kI), 0});
    flow({}, add_compartment("H", 0), excess);
    model_.counter_size = 1e-4 * version_.peak * model_.population;
  }

  Dice dice_;
  Version version_;
  Epidemic model_;
  double per_day_ = 1;
  double days_ = 0;
  double gamma_ = 0;
  std::size_t entry_ = kI;  // Where new infections go.
  std::size_t living_ = 0;
};

}  // namespace

std::string Epidemic::text(const Wording& wording) const {
  std::string lines = fmt::format("derivative {}\nparameter beta = {}\n", derivative, beta);
  for (std::size_t i = 0; i < names.size(); ++i)
    lines += fmt::format("compartment {} = {}\n", names[i], initial[i]);
  lines += fmt::format("infected {}\n", fmt::join(infected, ", "));
  for (std::size_t j = 0; j < flows.size(); ++j) {
    const Flow& flow = flows[wording.swapped ? flows.size() - 1 - j : j];
    lines += fmt::format("flow {} -> {} : {}\n", flow.from ? names[*flow.from] : "",
                         flow.to ? names[*flow.to] : "", flow.rate.text(wording));
  }
  return lines + fmt::format("time 0 to {}\n", end);
}

Epidemic epidemic_of(std::uint64_t seed, const Version& version) { return Builder(seed, version).build(); }

}  // namespace fmodc::generated
