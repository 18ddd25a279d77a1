#pragma once

#include <optional>

#include "kernels/count.h"
#include "kernels/problem.h"

namespace nqueens {

// What others have found for all of a problem's solutions, or unordered stacks. It only ever checks
// a result of our own.
std::optional<Count> PublishedCount(const Problem& problem);

}  // namespace nqueens
