// A count with no coordinator: a shard, a count with a ledger, or a plain one.
#pragma once

#include <vector>

#include "client/count/saved_counts.h"
#include "kernels/device.h"

namespace nqueens {

// Goes on from the file of --ledger, or else from the saved counts. Returns a campaign that is
// done, whose count is only a part if this is a shard. The devices have passed their self-test.
absl::StatusOr<v1::Campaign> CountLocally(const Problem& problem,
                                          const std::vector<Device>& devices,
                                          const Options& options, SavedCounts& saved);

}  // namespace nqueens
