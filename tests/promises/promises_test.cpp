// See README.md here.
#include <regex>
#include <sstream>

#include "tests/support/support.hpp"

namespace fmodc::test {
namespace {

const std::filesystem::path kFirstRelease = kSourceDir / "tests/promises/1.0";

// A hundred times the solver's default tolerance, which leaves room to retune it.
constexpr double kPromisedDigits = 1e-6;
// Below this a recorded number is a zero with rounding error.
constexpr double kRecordedZero = 1e-9;

bool keeps_value(const Json& recorded, const Json& today, double tolerance) {
  if (recorded == "<text>") return today.is_string();
  if (recorded == "<number>") return today.is_number();
  if (!recorded.is_number() || !today.is_number()) return recorded.is_null() || recorded == today;
  const double was = recorded;
  return std::abs(today.get<double>() - was) <= tolerance * std::abs(was) + kRecordedZero;
}

// Adds a line to `broken` for each part of the record that is lost or changed.
void compare_with_record(const Json& recorded, const Json& today, double tolerance, const std::string& path,
                         std::string& broken) {
  if (recorded.is_object() && today.is_object()) {
    for (const auto& [key, value] : recorded.items()) {
      const std::string place = std::string(path).append("/").append(key);
      if (today.contains(key)) compare_with_record(value, today[key], tolerance, place, broken);
      if (!today.contains(key)) broken += place + " is lost\n";
    }
  } else if (recorded.is_array() && today.is_array()) {
    const bool open = !recorded.empty() && recorded.back() == "...";
    const std::size_t count = recorded.size() - (open ? 1 : 0);
    if (today.size() < count || (!open && today.size() > count)) broken += path + " has another length\n";
    for (std::size_t i = 0; i < std::min(count, today.size()); ++i)
      compare_with_record(recorded[i], today[i], tolerance, path + "/" + std::to_string(i), broken);
  } else if (!keeps_value(recorded, today, tolerance)) {
    broken += path + " was " + recorded.dump() + ", and is " + today.dump() + "\n";
  }
}

std::string broken_promises(const Json& recorded, const Json& today, double tolerance = kPromisedDigits) {
  std::string broken;
  compare_with_record(recorded, today, tolerance, "", broken);
  return broken;
}

// Each row is an object whose keys are the columns' positions, so new columns can only come last.
Json table_as_json(const std::vector<std::string>& rows) {
  Json table = Json::array();
  for (const std::string& row : rows) {
    Json& cells = table.emplace_back(Json::object());
    std::istringstream stream(row);
    for (std::string cell; std::getline(stream, cell, ',');) {
      const Json number = Json::parse(cell, nullptr, false);
      const std::string position = std::to_string(cells.size());
      cells[position] = number.is_number() ? number : Json(cell);
    }
  }
  return table;
}

std::vector<std::string> rows_of_text(const std::string& text) {
  std::vector<std::string> rows;
  std::istringstream stream(text);
  for (std::string row; std::getline(stream, row);) rows.push_back(row);
  return rows;
}

}  // namespace

TEST_CASE("the comparison with a release lets fields be added, and nothing be lost or changed") {
  const Json recorded = Json::parse(R"({"a": [1, 2], "b": "<text>", "c": null, "d": ["x", "..."]})");
  const auto with = [&](const char* patch) {
    Json today = Json::parse(R"({"a": [1.0000001, 2], "b": "new", "c": 3, "d": ["x", "y"], "e": 0})");
    today.merge_patch(Json::parse(patch));
    return broken_promises(recorded, today);
  };
  CHECK(with("{}").empty());
  for (const char* patch : {R"({"a": [1.00001, 2]})", R"({"a": [1]})", R"({"a": [1, 2, 3]})", R"({"a": 1})",
                            R"({"b": 1})", R"({"c": null})", R"({"d": ["y"]})", R"({"d": []})"}) {
    INFO(patch);
    CHECK_FALSE(with(patch).empty());
  }
}

TEST_CASE("the commands and the saved files of release 1.0 give what they gave then") {
  const Json records = Json::parse(read_file(kFirstRelease / "recorded.json"));
  REQUIRE(records.size() > 40);
  for (const Json& record : records) {
    const Sandbox sandbox;
    std::filesystem::copy(kFirstRelease / "files", sandbox.folder());
    const Outcome today = sandbox.run(record["run"]);
    INFO(record["run"] << "\n" << today.err);
    CHECK(today.status == record["exit"]);
    const double tolerance = record.value("tolerance", kPromisedDigits);
    std::string broken;
    if (record.contains("json")) broken = broken_promises(record["json"], today.json(), tolerance);
    if (record.contains("csv")) {
      broken =
          broken_promises(table_as_json(record["csv"]), table_as_json(rows_of_text(today.out)), tolerance);
    }
    for (const Json& word : record.value("words", Json::array())) {
      const std::string plain = std::regex_replace(word.get<std::string>(), std::regex("[()]"), "\\$&");
      if (!std::regex_search(" " + today.out, std::regex(R"([^\w-])" + plain + R"((?![\w-]))")))
        broken += word.dump() + " is lost\n";
    }
    INFO(broken);
    CHECK(broken.empty());
  }
}

TEST_CASE("the C++ example of release 1.0 runs with today's library, under its own header and today's") {
  const Sandbox sandbox;
  for (const char* program : {"released_example", "released_example_rebuilt"}) {
    const Outcome today = sandbox.run("'" + kBinaryDir + "/tests/" + program + "' '" +
                                      (kFirstRelease / "files/sir.fmod").string() + "'");
    INFO(program << today.err);
    CHECK(today.status == 0);
    CHECK(today.out == "R0 = 2, R(100) = 436.9\nR0 = 4, R(100) = 863.5\n");
  }
}

}  // namespace fmodc::test
