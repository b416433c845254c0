#pragma once

#include <span>
#include <string>
#include <vector>

#include "runtime/sweep/sweep.hpp"

// From words such as max(I) to the reports of a sweep. Each throws UsageError.
namespace fmodc {

struct ReportList {
  std::vector<std::string> headings;
  std::vector<Report> reports;  // Their columns count among the expressions.
  std::vector<std::string> expressions;
};

ReportList parse_reports(std::span<const std::string> texts);

// Faults that every row would share are reported here, before any work.
std::vector<Report> bind_reports(const ReportList& list, const Model& model, const SweepOptions& options);

}  // namespace fmodc
