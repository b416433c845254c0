#pragma once

#include <string>
#include <vector>

#include "cli/arguments.hpp"
#include "runtime/sweep/sweep.hpp"

// From the --report flags of a sweep to the runtime's reports. Each throws UsageError.
namespace fmodc::cli {

struct ReportList {
  std::vector<std::string> headings;
  std::vector<Report> reports;  // Their columns count among the expressions.
  std::vector<std::string> expressions;
};

ReportList parse_reports(const Arguments& arguments);

// Faults that every row would share are reported here, before any work.
std::vector<Report> bind_reports(const ReportList& list, const Model& model, const SweepOptions& options);

}  // namespace fmodc::cli
