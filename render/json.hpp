#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "base/diagnostic.hpp"

namespace fmodc::render {

using JsonValue = nlohmann::ordered_json;

// The fields that every JSON document starts with.
JsonValue json_document(const Diagnostics& warnings);
JsonValue json_of(const Diagnostics& warnings);

// Compact unless `indent` is given. A number that is not finite becomes null.
std::string dump(const JsonValue& value, int indent = -1);

}  // namespace fmodc::render
