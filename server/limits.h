// What the coordinator refuses. docs/service.md states the same limits.
#pragma once

#include <cstddef>
#include <string>

#include "absl/status/status.h"
#include "nqueens/v1/work_service.pb.h"

namespace nqueens {

inline constexpr size_t kMaxNameBytes = 128;
inline constexpr size_t kMaxErrorBytes = 1024;
inline constexpr int kMaxKernelOffers = 32;
inline constexpr size_t kMaxLiveCampaigns = 1000;
inline constexpr size_t kMaxWorkers = 20'000;
inline constexpr size_t kMaxLeasesPerWorker = 8;
inline constexpr int kMaxPageSize = 500;

// Short, and without control characters: such text is safe in a log line or on a terminal.
absl::Status CheckText(const char* what, const std::string& text, size_t max_bytes);

// These check what can be checked without the books.
absl::Status Check(const v1::WorkerIdentity& worker);
absl::Status Check(const v1::LeaseRequest& request);
absl::Status Check(const v1::ReportRequest& report);

}  // namespace nqueens
