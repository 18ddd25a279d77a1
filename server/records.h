// What the scheduler decides and the store keeps: the rows of the tables in migrations/.
#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "kernels/count.h"
#include "kernels/problem.h"
#include "kernels/span.h"
#include "nqueens/v1/campaign_service.pb.h"

namespace nqueens {

using CampaignId = int64_t;
using BatchId = int64_t;  // A leased batch's id is its fencing token.
using ResultId = int64_t;
using WorkerId = int64_t;

inline constexpr WorkerId kNoWorker = 0;

struct CampaignRecord {
  CampaignId id = 0;
  std::string request_id;
  Problem problem;
  int priority = 0;
  v1::CampaignState state = v1::CAMPAIGN_STATE_RUNNING;
  Count count;
  double progress = 0;
  double elapsed_seconds = 0;
  std::string failure;
};

struct WorkerRecord {
  WorkerId id = kNoWorker;
  std::string name;
  std::string device;
  std::string build;
};

struct BatchRecord {
  BatchId id = 0;
  CampaignId campaign = 0;
  Spans spans;
  WorkerId worker = kNoWorker;  // Pending if it has none.
  std::string kernel;
  int64_t reports = 0;
};

struct BatchErased {
  BatchId id = 0;
};

struct ResultRecord {
  ResultId id = 0;
  CampaignId campaign = 0;
  BatchId lease = 0;
  int64_t sequence = 0;
  Spans spans;
  Count count;
  WorkerId worker = kNoWorker;
  std::string kernel;
  double seconds = 0;
};

// A record replaces the one with its id.
using Change = std::variant<CampaignRecord, WorkerRecord, BatchRecord, BatchErased, ResultRecord>;

// All that a scheduler needs to go on. Results stay on disk.
struct Snapshot {
  std::vector<CampaignRecord> campaigns;
  std::vector<BatchRecord> batches;
  BatchId last_batch = 0;
  ResultId last_result = 0;
};

}  // namespace nqueens
