// Checks relations that must hold on seeded epidemic models, and exits with 1 if one breaks.
//   fmodc_generated COUNT [FIRST [solutions|analysis]]   tries COUNT seeds
//   fmodc_generated show SEED [autonomous|classical]     prints a model
#include <fmt/format.h>

#include <cstdio>
#include <exception>

#include "tests/generated/trial.hpp"

int main(int count, char** words) try {
  using namespace fmodc::generated;
  const std::vector<std::string> arguments(words + 1, words + count);
  if (arguments.at(0) == "show") {
    const Version version{.at_order_one = arguments.back() == "classical",
                          .autonomous = arguments.back() == "autonomous"};
    const std::uint64_t seed = std::stoull(arguments.at(1));
    fmt::print("{}", epidemic_of(seed, version.autonomous ? version : with_peak(seed, version)).text());
    return 0;
  }
  const std::uint64_t first = arguments.size() > 1 ? std::stoull(arguments[1]) : 1;
  const std::uint64_t end = first + std::stoull(arguments[0]);
  Tally tally;
  for (std::uint64_t seed = first; seed < end; ++seed) {
    tally.begin(seed);
    try {
      if (arguments.back() != "analysis") check_solutions(seed, tally);
      if (arguments.back() != "solutions") check_analysis(seed, tally);
    } catch (const std::exception& error) {
      tally.judge("nothing is thrown", false, error.what());
    }
  }
  fmt::print("{}", tally.summary());
  return tally.is_clean() ? 0 : 1;
} catch (const std::exception&) {
  std::fputs(
      "usage: fmodc_generated COUNT [FIRST [solutions|analysis]]\n"
      "       fmodc_generated show SEED [autonomous|classical]\n",
      stderr);
  return 2;
}
