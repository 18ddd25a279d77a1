#pragma once

#include <span>
#include <vector>

#include "server/scheduler/work_table.h"
#include "server/store/store.h"

namespace nqueens {

// Reads all stored results of a campaign, a few at a time, and returns the sums of its parts.
// DataLoss unless they and its `unfinished` work cover it exactly once, and make its stored sums. A
// stored sum is overruled only where each result's count has a second record that bears it out.
absl::StatusOr<std::vector<Count>> AddUpResults(Store& store, const CampaignRecord& campaign,
                                                std::span<const BatchRecord> unfinished = {});

// DataLoss if its rows contradict each other.
absl::StatusOr<WorkTable> LoadWork(Store& store);

}  // namespace nqueens
