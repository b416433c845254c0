#include "render/json.hpp"

namespace fmodc::cli {

JsonValue json_of(const Diagnostics& warnings, const Diagnostics& more) {
  JsonValue list = JsonValue::array();
  for (const Diagnostics* group : {&warnings, &more}) {
    for (const Diagnostic& warning : *group) {
      list.push_back({{"code", describe(warning.code).id}, {"message", warning.message}});
    }
  }
  return list;
}

JsonValue json_document(const Diagnostics& warnings) {
  return {{"format", 1}, {"warnings", json_of(warnings)}};
}

std::string dump(const JsonValue& value, int indent) {
  return value.dump(indent, ' ', false, JsonValue::error_handler_t::replace);
}

}  // namespace fmodc::cli
