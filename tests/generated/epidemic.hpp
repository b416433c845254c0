#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tests/generated/formula.hpp"

namespace fmodc::generated {

// Versions of the model that one seed gives.
struct Version {
  double people = 1;  // Every compartment is this many times larger.
  double time = 1;    // So is every time. Only where Epidemic::scales_in_time.
  bool at_order_one = false;
  bool autonomous = false;  // Without the parts that depend on time or on a clock.
  // The peak of I, as a share of the population. With it, some models count the days spent just under that.
  double peak = 0;
};

struct Epidemic {
  struct Flow {
    std::optional<std::size_t> from, to;
    Formula rate;
  };

  std::vector<std::string> names;
  std::vector<double> initial;
  std::vector<std::string> infected;
  std::vector<Flow> flows;
  double beta = 0;  // The one parameter. New infections are proportional to it.
  std::string derivative;
  // The operator's a, b and k, to tell how long a perturbation needs to grow or to fade.
  double a = 0, b = 1, k = 1;
  bool is_fractal = false;
  bool scales_in_time = true;
  bool has_births = false;
  double population = 0;
  double slowest_stage = 0;  // The least rate at which an infected compartment is left.
  double end = 0;
  double narrowest_pulse = 0;
  // If the last compartment counts an excursion over a threshold, the least size that it may be expected to
  // reach.
  std::optional<double> counter_size;

  std::string text(const Wording& wording = {}) const;
};

// An SIR or SEIR model of 1e-9 to 1e9 people, with some of: waning, births, vaccination, one of five
// incidences, seasons, pulses, thresholds, kinks and a horizon of a century; under any operator.
Epidemic epidemic_of(std::uint64_t seed, const Version& version = {});

}  // namespace fmodc::generated
