#pragma once

#include <string>

namespace fmodc::cli {

std::string version_line();
std::string overview();
std::string man_page();
std::string bash_completion();

}  // namespace fmodc::cli
