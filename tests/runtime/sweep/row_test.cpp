#include "tests/support/support.hpp"

namespace fmodc::test {
namespace {

Json rows_of(const std::string& arguments, const std::string& model) {
  return run_fmodc("sweep m.fmod --format json " + arguments, model).json()["rows"];
}

}  // namespace

TEST_CASE("the extremes of a report see what the steps do not") {
  struct Case {
    std::string report;
    double max;
    double argmax;
  };
  // x = t, so the steps double all the way.
  const std::vector<Case> cases = {{"x * (if mod(t, 7) < 1 then 1.5 else 0.9)", 1.5 * 99, 99},
                                   {"if 30 < t < 30.01 then x else 0", 30.01, 30.01},
                                   {"if 30 < x < 30.01 then x else 0", 30.01, 30.01},
                                   {"if t == 40 then x else 0", 40, 40},
                                   {"exp(-((t - 61) / 0.01)^2)", 1, 61},
                                   {"exp(-((x - 61) / 0.01)^2)", 1, 61},
                                   {"max(0, 1 - 100 * abs(x - 77))", 1, 77},
                                   {"cos(2 * pi * (t - 0.25)) - (x - 70.25)^2 / 1000", 1, 70.25},
                                   {"if x < 50 then sqrt(50 - x) + x else 0", 50.25, 49.75}};
  for (const Case& c : cases) {
    INFO(c.report);
    const Json row =
        rows_of("--vary v=1 --report 'max(r)' --report 'argmax(r)'",
                "parameter v = 1;compartment x = 0;x' = v;time 0 to 100;output r = " + c.report)[0];
    CHECK(row[3] == "ok");
    CHECK_THAT(row[1].get<double>(), near(c.max, 1e-9));
    CHECK_THAT(row[2].get<double>(), near(c.argmax, 1e-7));
  }
}

TEST_CASE("every row of a sweep sees its excursion over a threshold") {
  // sin(t) is above a level for 2 acos(level) in each of three periods.
  const Json rows = rows_of("--vary level=0.99:0.999999:40 --report 'final(z)'",
                            "parameter level = 0.5;compartment x = 0;compartment y = 1;compartment z = 0;x' "
                            "= y;y' = -x;z' = x > level;time 0 to 20");
  REQUIRE(rows.size() == 40);
  for (const Json& row : rows) {
    CHECK(row[2] == "ok");
    CHECK_THAT(row[1].get<double>(), near(6 * std::acos(row[0].get<double>()), 1e-7));
  }
}

TEST_CASE("a row that cannot be trusted is not ok") {
  const auto status = [](const std::string& model) {
    return rows_of("--vary k=1 --report 'final(y)'", "parameter k = 1;" + model)[0][2].get<std::string>();
  };
  CHECK_THAT(status("compartment y = 1;y' = if t < 800 then -k * y else y;time 0 to 1600"),
             Contains("cannot be trusted"));
  CHECK_THAT(status("compartment y = 0;y' = k * (y - sin(t)) + cos(t);time 0 to 40"), Contains("magnifies"));
  CHECK_THAT(status("compartment y = 1e-20;y' = k * (sqrt(4 + 4 * y) - 2);time 0 to 40"),
             Contains("rounding"));
}

}  // namespace fmodc::test
