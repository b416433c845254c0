#pragma once

#include "tests/support/support.hpp"

namespace fmodc::test {

using Numbers = std::map<std::string, double>;

// A model of models/, tests/models/ or tests/reference/.
std::string model_text(const std::string& name);
// The JSON of `fmodc analyze`.
Json analysis_of(const std::string& text, const std::string& flags = "");

// A printed formula, read back as part of the model, with the compartments at `state`.
double read_back(const std::string& text, const std::string& formula, const Json& state = Json::object(),
                 const CompileOptions& options = {});

// Whether two formulae are equal as rational functions of the model's parameters.
bool same_formula(const std::string& text, const std::string& a, const std::string& b);

void check_numbers(const Json& found, const std::vector<double>& expected, double relative);
void check_state(const Json& equilibrium, const Numbers& expected, double relative = 1e-9);

}  // namespace fmodc::test
