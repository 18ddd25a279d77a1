#pragma once

#include "nqueens/v1/work_service.pb.h"
#include "server/scheduler/work_table.h"

namespace nqueens {

// What a report says of its lease.
struct Findings {
  Spans done;
  Spans returned;
  Count count;
  Subtotals subtotals;
};

// InvalidArgument if it cannot be true. `sum` is that of the lease's part so far.
absl::StatusOr<Findings> ReadFindings(const v1::ReportRequest& report, const Batch& lease,
                                      const Planner& planner, Count sum);

}  // namespace nqueens
