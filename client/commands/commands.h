// The subcommands, one to a file of client/commands/.
#pragma once

#include "absl/status/status.h"
#include "client/options/options.h"

namespace nqueens {

absl::Status RunCount(const Options& options);
absl::Status RunMerge(const Options& options);
absl::Status RunReport(const Options& options);
absl::Status RunServe(const Options& options);
absl::Status RunWork(const Options& options);
absl::Status RunSubmit(const Options& options);
absl::Status RunWait(const Options& options);
absl::Status RunStatus(const Options& options);
absl::Status RunPause(const Options& options);
absl::Status RunResume(const Options& options);
absl::Status RunCancel(const Options& options);
absl::Status RunHealth(const Options& options);
absl::Status RunQuarantine(const Options& options);
absl::Status RunExport(const Options& options);
absl::Status RunAudit(const Options& options);
absl::Status RunBackup(const Options& options);
absl::Status RunSolutions(const Options& options);
absl::Status RunEstimate(const Options& options);
absl::Status RunSelfTest(const Options& options);
absl::Status RunBench(const Options& options);

}  // namespace nqueens
