#include "runtime/sweep/warning_tally.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace fmodc {

void WarningTally::add(const Diagnostics& warnings, const std::function<std::string()>& which_run) {
  for (const Diagnostic& warning : warnings) {
    if (std::ranges::count(entries_, warning.code, &Entry::code) == 0) entries_.push_back({warning.code, {}});
    Entry& entry = *std::ranges::find(entries_, warning.code, &Entry::code);
    if (entry.runs > 0) continue;
    entry.first.push_back(warning);
    if (const std::string run = which_run(); !run.empty())
      entry.first.back().message = fmt::format("with {}: {}", run, warning.message);
  }
  for (Entry& entry : entries_)
    entry.runs += std::ranges::count(warnings, entry.code, &Diagnostic::code) > 0 ? 1U : 0U;
}

Diagnostics WarningTally::summary() const {
  Diagnostics all;
  for (const Entry& entry : entries_) {
    all.insert(all.end(), entry.first.begin(), entry.first.end());
    if (entry.runs > 1)
      all.back().message +=
          fmt::format(" (and likewise in {} more run{})", entry.runs - 1, entry.runs > 2 ? "s" : "");
  }
  return all;
}

}  // namespace fmodc
