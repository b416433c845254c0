#include "tests/generated/trial.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace fmodc::generated {

void Tally::judge(const std::string& relation, bool holds, const std::string& detail) {
  ++(holds ? counts_[relation].held : counts_[relation].broken);
  if (holds) return;
  fmt::print("seed {}: {}: {}\n", seed_, relation, detail);
  std::fflush(stdout);
}

std::string Tally::summary() const {
  std::string text = fmt::format("{:48}{:>8}{:>8}{:>13}\n", "", "held", "broken", "passed over");
  for (const auto& [relation, count] : counts_)
    text += fmt::format("{:48}{:8}{:8}{:13}\n", relation, count.held, count.broken, count.passed_over);
  for (const auto& [event, count] : events_) text += fmt::format("{:48}{:8}\n", event, count);
  return text;
}

bool Tally::is_clean() const {
  return std::ranges::all_of(counts_, [](const auto& row) {
    return row.second.broken == 0 && row.second.held >= row.second.passed_over;
  });
}

Solution solve(const api::Model& model, const api::Times& times, double rtol) {
  // The solver asks every eighth step. A century of seasons takes a hundredth of this.
  constexpr int kMostPolls = 100'000;
  int polls = 0;
  Solution solution;
  try {
    solution.run = api::simulate(model, {times, {.rtol = rtol, .threads = 1}},
                                 {.cancelled = [&] { return ++polls > kMostPolls; }})
                       .runs.front();
  } catch (const api::Cancelled&) {
    solution.doubt = "endless";
  }
  for (const api::Warning& warning : solution.run.trajectory.warnings) {
    if (warning.code == "W204") solution.doubt = warning.code;
  }
  if (solution.run.failure) solution.doubt = solution.run.failure->code;
  return solution;
}

double error_of(const Columns& a, const Columns& reference, double factor) {
  double worst = 0;
  for (const auto& [name, right] : reference) {
    double largest = 0;
    double gap = 0;
    for (std::size_t row = 0; row < right.size(); ++row) {
      const double difference = std::abs(a.at(name).at(row) / factor - right[row]);
      if (std::isnan(difference)) return HUGE_VAL;
      largest = std::max(largest, std::abs(right[row]));
      gap = std::max(gap, difference);
    }
    if (gap > 0) worst = std::max(worst, gap / largest);
  }
  return worst;
}

}  // namespace fmodc::generated
