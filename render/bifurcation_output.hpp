#pragma once

#include <string>
#include <vector>

#include "cli/output.hpp"
#include "runtime/analysis/bifurcation/bifurcation.hpp"

namespace fmodc::cli {

// What happens where R0 = 1.
std::vector<std::string> threshold_sentences(const Bifurcation& diagram, const std::string& parameter);

std::string diagram_text(const Model& model, const Bifurcation& diagram, const std::string& parameter);
std::string diagram_json(const Model& model, const Bifurcation& diagram, const std::string& parameter);
void write_diagram_rows(Output& output, const Model& model, const Bifurcation& diagram,
                        const std::string& parameter);

}  // namespace fmodc::cli
