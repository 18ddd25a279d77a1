#pragma once

#include <string>

namespace nqueens {

// Drops a byte-order mark, turns UTF-16 into UTF-8, and ends lines with \n.
std::string Normalized(std::string text);

}  // namespace nqueens
