#pragma once

#include <string>

#include "render/page/page.hpp"
#include "runtime/analysis/analysis.hpp"

namespace fmodc::cli {

void write_analysis(Page& page, const Model& model, const Analysis& analysis, std::optional<double> at_time);
std::string analysis_json(const Model& model, const Analysis& analysis);

// "S + I + R = 1000"
std::string law_text(const Graph& graph, const ConservedSum& law);

}  // namespace fmodc::cli
