#pragma once

#include <map>

#include "absl/status/statusor.h"
#include "server/scheduler/work_table.h"

namespace nqueens {

// A ledger's result as a record, with no id yet. Its workers are added to `workers`, each with an
// id that depends only on what the ledger says of it. InvalidArgument if it cannot be right.
absl::StatusOr<ResultRecord> ReadImport(const v1::Result& result, const Campaign& campaign,
                                        std::map<WorkerId, WorkerRecord>& workers);

}  // namespace nqueens
