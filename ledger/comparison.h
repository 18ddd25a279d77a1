// Checks two counts of one board against each other.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "ledger/recount.h"

namespace nqueens {

using TwoCounts = std::array<CountInFile, 2>;

// The finest parts that two counts both have.
enum class Agreement : uint8_t { kInAll, kByColor, kBySection };

// Not OK unless both are whole counts of one board, in different ways, and agree. If they differ,
// the error says what to count again; or, given a recounter, which results proved wrong when that
// was done.
absl::StatusOr<Agreement> Compare(const TwoCounts& counts, const Recounter* recounter);

}  // namespace nqueens
