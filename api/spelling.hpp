#pragma once

#include "base/mention.hpp"
#include "fmod/environment.hpp"

namespace fmodc::api {

// The environment's own, or else by the names of this interface's fields and functions.
Spelling spelling_of(const Environment& environment);

}  // namespace fmodc::api
