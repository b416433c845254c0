#pragma once

#include <map>

#include "compiler/expand/scope.hpp"
#include "compiler/lowering.hpp"

namespace fmodc {

// The calls that read data files. Faults are thrown as ModelError.
class DataCalls {
 public:
  DataCalls(Model& model, Lowering& lowering) : model_(model), lowering_(lowering) {}

  // The entry of table("FILE") for the element being defined.
  double table(const syntax::Expression& call, const Scope& scope);
  // series("FILE", "COLUMN", linear), as a function of t.
  NodeId series(const syntax::Expression& call, const Scope& scope);

 private:
  Model& model_;
  Lowering& lowering_;
  // By the place of the call, and its column.
  using Call = std::tuple<const Source*, std::size_t, std::string>;
  struct Table {
    std::size_t rows = 0;
    std::vector<double> values;
  };
  std::map<Call, Table> tables_;
  std::map<Call, NodeId> series_;
};

}  // namespace fmodc
