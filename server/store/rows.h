// Between records and the rows of the tables in migrations/. Part of the store.
#pragma once

#include "server/records.h"
#include "server/store/sqlite.h"

namespace nqueens::rows {

// Each reads the columns of its table in their order. DataLoss if they make no sense.
absl::StatusOr<CampaignRecord> ReadCampaign(const SqlRow& row);
absl::StatusOr<WorkerRecord> ReadWorker(const SqlRow& row);
absl::StatusOr<BatchRecord> ReadBatch(const SqlRow& row);
absl::StatusOr<ResultRecord> ReadResult(const SqlRow& row);
absl::StatusOr<Run> ReadCheck(const SqlRow& row);

absl::Status Write(Sqlite& database, const Change& change);

}  // namespace nqueens::rows
