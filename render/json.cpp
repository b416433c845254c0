#include "render/json.hpp"

namespace fmodc::render {

JsonValue json_of(const Diagnostics& warnings) {
  JsonValue list = JsonValue::array();
  for (const Diagnostic& warning : warnings)
    list.push_back({{"code", describe(warning.code).id}, {"message", warning.message}});
  return list;
}

JsonValue json_document(const Diagnostics& warnings) {
  return {{"format", 1}, {"warnings", json_of(warnings)}};
}

std::string dump(const JsonValue& value, int indent) {
  return value.dump(indent, ' ', false, JsonValue::error_handler_t::replace);
}

}  // namespace fmodc::render
