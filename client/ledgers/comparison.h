// Checks two counts of one board against each other.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "client/ledgers/ledger.h"
#include "kernels/device.h"

namespace nqueens {

struct CountInFile {
  std::string path;
  Totals totals;
};

using TwoCounts = std::array<CountInFile, 2>;

// Not OK unless both are whole counts of one board, in different ways, and agree. If they differ,
// the error says what to count again; or, given devices, which results proved wrong when that was
// done.
absl::Status Compare(const TwoCounts& counts, const std::vector<Device>* devices);

}  // namespace nqueens
