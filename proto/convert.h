// Between messages and kernel types. Those that return a status take untrusted input.
#pragma once

#include <string_view>

#include "absl/status/statusor.h"
#include "kernels/answer.h"
#include "kernels/count.h"
#include "kernels/device.h"
#include "kernels/planner.h"
#include "kernels/problem.h"
#include "nqueens/v1/campaign_service.pb.h"
#include "nqueens/v1/problem.pb.h"
#include "nqueens/v1/work_service.pb.h"

namespace nqueens {

v1::Method ToMessage(Method method);
v1::Problem ToMessage(const Problem& problem);
v1::Subtotals ToMessage(const Subtotals& subtotals);
// InvalidArgument if they are malformed; DataLoss if there are any, and they do not make `sum`.
absl::StatusOr<Subtotals> FromMessage(const v1::Subtotals& message, Count sum);

v1::Batch ToMessage(const Spans& spans);

// Only a problem that can be counted.
absl::StatusOr<Problem> FromMessage(const v1::Problem& message);
// The same for a new campaign: what the message leaves open about its cut is the fastest.
absl::StatusOr<Problem> FromSubmission(v1::Problem message);

// Only a tidy batch of keys that the planner accepts.
absl::StatusOr<Spans> FromMessage(const v1::Batch& message, const Planner& planner);

v1::KernelOffer ToMessage(const KernelEntry& kernel);
// It cannot be made, and lacks the cuts that this release does not know.
KernelEntry FromMessage(const v1::KernelOffer& offer);

// Between seconds since 1970 and a run's `ended_at`. Zero and the empty text mean unknown.
std::string DateText(int64_t date);
int64_t DateOf(const std::string& text);

// Sets what the identity says of the device.
void NoteDevice(const Device& device, v1::WorkerIdentity& identity);

// For a count that no coordinator has kept.
v1::Campaign FinishedCampaign(const Problem& problem, const Answer& answer);
v1::Campaign RunningCampaign(const Problem& problem, Count so_far);

// "running", "paused", "done", "cancelled" or "failed".
std::string NameOf(v1::CampaignState state);

inline bool HasEnded(v1::CampaignState state) {
  return state != v1::CAMPAIGN_STATE_RUNNING && state != v1::CAMPAIGN_STATE_PAUSED;
}

}  // namespace nqueens
