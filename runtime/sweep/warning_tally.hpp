#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "base/diagnostic.hpp"

namespace fmodc {

// Gathers the warnings of many runs: for each code, those of the first run that had it, and how many more
// did.
class WarningTally {
 public:
  // `which_run` names the run's values; it is called only for a warning that is kept.
  void add(const Diagnostics& warnings, const std::function<std::string()>& which_run);
  Diagnostics summary() const;

 private:
  struct Entry {
    Code code;
    Diagnostics first;
    std::uint64_t runs = 0;
  };
  std::vector<Entry> entries_;
};

}  // namespace fmodc
