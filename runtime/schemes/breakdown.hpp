#pragma once

#include <optional>
#include <span>
#include <vector>

#include "runtime/schemes/local_term.hpp"
#include "runtime/schemes/step.hpp"

namespace fmodc {

// Gathers evidence during a solve, so that when the steps shrink to nothing the cause can be named.
class BreakdownWatch {
 public:
  void reset(std::span<const double> initial);
  void note_accepted(const Step& step);
  void note_undefined(const Lanes& times, std::span<const Lanes> y, std::span<const Lanes> rates);

  // The steps can collapse just short of where a rate is undefined, so this tries a point a little further
  // on.
  void look_ahead(System& system, const Step& step);

  // `step` is the attempt that failed last, and `worst` the compartment with the largest error.
  Failure diagnose(const Step& step, std::size_t worst, std::span<const Lanes> last_rates,
                   std::optional<LocalTerm::Pivot> pivot) const;

 private:
  std::vector<double> settled_;  // The state before the steps began to collapse.
  std::optional<Failure> undefined_;
  bool outside_domain_ = false;  // That rate was NaN, and not infinite.
};

}  // namespace fmodc
