#pragma once

#include <string>

#include "runtime/analysis/analysis.hpp"

namespace fmodc::cli {

std::string analysis_text(const Model& model, const Analysis& analysis, std::optional<double> at_time);
std::string analysis_json(const Model& model, const Analysis& analysis);

}  // namespace fmodc::cli
