#include "render/sweep_table.hpp"

#include <array>
#include <utility>

#include "render/json.hpp"

namespace fmodc::render {

SweepTable::SweepTable(TableTarget target, std::vector<std::string> varied, std::vector<std::string> reports,
                       bool correlated)
    : target_(std::move(target)), reports_(std::move(reports)), correlated_(correlated) {
  if (correlated && target_.format != TableFormat::Json) return;
  std::vector<std::string> columns = std::move(varied);
  columns.insert(columns.end(), reports_.begin(), reports_.end());
  columns.emplace_back("status");
  rows_.emplace(target_, columns);
}

void SweepTable::add(const SweepRow& row, const std::string& status) {
  if (!rows_) return;
  for (const Pin& pin : row.pins) rows_->add(pin.value);
  rows_->add(row.figures);
  rows_->add(status);
  rows_->end_row();
}

void SweepTable::finish(std::span<const Correlation> correlations, const Diagnostics& warnings) {
  if (rows_) {
    JsonValue fields = {{"warnings", json_of(warnings)}};
    if (correlated_) fields["prcc"] = JsonValue::array();
    for (const Correlation& one : correlations) {
      fields["prcc"].push_back({{"report", reports_[one.report]},
                                {"parameter", one.parameter},
                                {"prcc", one.found.coefficient},
                                {"p_value", one.found.p_value}});
    }
    return rows_->finish(fields);
  }
  TableWriter table(target_, {"report", "parameter", "prcc", "p_value"});
  for (const Correlation& one : correlations) {
    table.add(reports_[one.report]);
    table.add(one.parameter);
    table.add(std::array{one.found.coefficient, one.found.p_value});
    table.end_row();
  }
}

}  // namespace fmodc::render
