// What the scheduler decides and the store keeps: the rows of the tables in migrations/.
#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "kernels/count.h"
#include "kernels/problem.h"
#include "kernels/span.h"
#include "kernels/subtotals.h"
#include "nqueens/v1/campaign_service.pb.h"

namespace nqueens {

using CampaignId = int64_t;
using BatchId = int64_t;  // A leased batch's id is its fencing token.
using ResultId = int64_t;
using WorkerId = int64_t;

inline constexpr WorkerId kNoWorker = 0;
inline constexpr ResultId kNoResult = 0;

// Why a campaign's results are being checked until their sum holds, if they are.
enum class Repair : uint8_t { kNone, kAutomatic, kOrdered };

struct CampaignRecord {
  CampaignId id = 0;
  std::string request_id;
  Problem problem;
  int priority = 0;
  double verify_percent = 0;
  v1::CampaignState state = v1::CAMPAIGN_STATE_RUNNING;
  std::vector<Count> sums;  // By part.
  double progress = 0;
  double elapsed_seconds = 0;
  std::string failure;
  int64_t confirmed = 0;
  int64_t disagreements = 0;
  int64_t taken_back = 0;
  Repair repair = Repair::kNone;
  std::string uid;
};

struct WorkerRecord {
  WorkerId id = kNoWorker;
  std::string name;
  std::string device;
  std::string build;
  int64_t confirmed = 0;
  std::string quarantine;  // The reason, if any.
  // Its results up to this one that no other device confirmed are yet to be taken back, and those
  // that it confirmed are yet to be looked at again.
  ResultId doubted_up_to = kNoResult;
  std::string hardware;
  std::string public_name;
  std::string machine;  // Its tag.
  std::string host;
  std::string model;
  int threads = 0;
};

// One count of some work.
struct Run {
  Count count;
  WorkerId worker = kNoWorker;
  std::string kernel;
  double seconds = 0;
  int64_t ended_at = 0;  // In seconds since 1970.
  double cpu_seconds = 0;
  double card_seconds = 0;
};

struct BatchRecord {
  BatchId id = 0;
  CampaignId campaign = 0;
  int part = 0;
  Spans spans;
  int failures = 0;
  ResultId checked = kNoResult;  // If it is a check: of what.
  Run run;  // Pending if it has no worker. Only a check gathers its count and seconds here.
  int64_t reports = 0;
};

struct BatchErased {
  BatchId id = 0;
};

struct ResultRecord {
  ResultId id = kNoResult;
  CampaignId campaign = 0;
  int part = 0;
  BatchId lease = 0;
  int64_t sequence = 0;
  Spans spans;
  Run run;
  v1::Standing standing = v1::STANDING_UNCHECKED;
  std::vector<Run> checks;  // Written as CheckRecords.
  Subtotals subtotals;
  v1::Shard shard;  // Of an imported one.
};

struct ResultJudged {
  ResultId id = kNoResult;
  v1::Standing standing = v1::STANDING_UNCHECKED;
};

struct CheckRecord {
  BatchId lease = 0;
  ResultId result = kNoResult;
  Run run;
};

// Asks the store for the least trusted results of a campaign under repair.
struct SuspectQuery {
  CampaignId campaign = 0;
  // Results that only their own device has confirmed are included, but for those of this worker's
  // device, if there is no other to check them.
  WorkerId lone_worker = kNoWorker;
  int64_t limit = 0;
};

// A record replaces the one with its id.
using Change = std::variant<CampaignRecord, WorkerRecord, BatchRecord, BatchErased, ResultRecord,
                            ResultJudged, CheckRecord>;

// All that a scheduler needs to go on. Results stay on disk, but for those being checked.
struct Snapshot {
  std::vector<CampaignRecord> campaigns;
  std::vector<WorkerRecord> workers;
  std::vector<BatchRecord> batches;
  std::vector<ResultRecord> open_results;
  BatchId last_batch = 0;
  ResultId last_result = kNoResult;
};

}  // namespace nqueens
