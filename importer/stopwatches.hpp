#pragma once

#include "importer/document.hpp"

namespace fmodc::sbml {

// Removes each event that only notes the time in a parameter that nothing reads, as when a curator records
// the day of a peak. The parameter goes too, so that no column is wrong. Gives a warning for each.
Diagnostics remove_stopwatches(Document& document);

}  // namespace fmodc::sbml
