// What the coordinator refuses. docs/reference/service.md states the same limits.
#pragma once

#include <cstddef>
#include <string>

#include "absl/status/statusor.h"
#include "nqueens/v1/work_service.pb.h"

namespace nqueens {

inline constexpr size_t kMaxNameBytes = 128;
inline constexpr size_t kMaxErrorBytes = 1024;
inline constexpr int kMaxKernelOffers = 32;
inline constexpr size_t kMaxLiveCampaigns = 1000;
inline constexpr size_t kMaxWorkers = 20'000;
inline constexpr size_t kMaxLeasesPerWorker = 8;
inline constexpr int kMaxPageSize = 500;
inline constexpr size_t kMaxSpansPerLease = 4096;
inline constexpr size_t kMaxSpansPerReport = 16'384;
inline constexpr int kMaxImportedChecks = 64;  // Of one result.
inline constexpr size_t kMaxConnections = 16'384;
inline constexpr int kMaxWatchers = 256;

// A token is the id of the entry before its page.
struct Page {
  int size;
  int64_t after;
};
absl::StatusOr<Page> ReadPage(int size, const std::string& token);

// From 0 to `most`; so not NaN.
absl::Status CheckRange(const char* what, double value, double most);

// Short, UTF-8, and without control characters: such text is safe in a log line or on a terminal.
absl::Status CheckText(const char* what, const std::string& text, size_t max_bytes);

// These check what can be checked without the work table.
absl::Status Check(const v1::WorkerIdentity& worker);
absl::Status Check(const v1::LeaseRequest& request);
absl::Status Check(const v1::ReportRequest& report);

}  // namespace nqueens
