#include "server/scheduler/endings.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "kernels/base/status_macros.h"
#include "proto/convert.h"

namespace nqueens {

void Endings::ConcludeIfFinished(Campaign& campaign) {
  if (HasEnded(campaign.state) || campaign.HasWork() || fleet_.NextDoubted()) return;
  if (!campaign.stuck.empty()) {
    return End(campaign, absl::AbortedError(absl::StrCat(
                             campaign.stuck.size(),
                             " batches made every worker that took them fail; see the ",
                             "workers' logs, then `nqueens resume ", campaign.id, "`")));
  }
  if (!campaign.is_added_up) return;
  const absl::StatusOr<Answer> answer = Conclude(campaign.problem, campaign.sums);
  if (answer.ok()) return End(campaign, answer);
  if (campaign.repair != Repair::kNone || campaign.state == v1::CAMPAIGN_STATE_PAUSED) return;
  if (campaign.verify_percent > 0 && work_.BeginRepair(campaign, Repair::kAutomatic).ok()) {
    return notices_.Warn(
        absl::StrCat("campaign ", campaign.id, " is under repair: ", answer.status().message()));
  }
  End(campaign,
      absl::DataLossError(absl::StrCat(answer.status().message(),
                                       "; resume it, to check its results until it holds")));
}

std::vector<CampaignRecord> Endings::ToAddUp() const {
  std::vector<CampaignRecord> records;
  for (const CampaignId id : work_.live()) {
    const Campaign& campaign = work_.campaigns().at(id);
    if (!campaign.is_added_up && !campaign.HasWork() && campaign.stuck.empty())
      records.push_back(campaign);
  }
  return records;
}

void Endings::NoteAddedUp(const CampaignRecord& record,
                          const absl::StatusOr<std::vector<Count>>& sums) {
  Campaign& campaign = work_.campaigns().at(record.id);
  if (campaign.state != record.state || campaign.taken_back != record.taken_back ||
      campaign.HasWork()) {
    return;
  }
  if (!sums.ok()) {
    return End(campaign, absl::DataLossError(
                             absl::StrCat("the database is damaged: ", sums.status().message(),
                                          "; restore a backup, or count it afresh")));
  }
  if (std::exchange(campaign.sums, *sums) != *sums) {
    notices_.Warn(absl::StrCat("the stored sum of campaign ", campaign.id,
                               " was damaged, and has been made anew from its results"));
    work_.Save(campaign);
  }
  campaign.is_added_up = true;
  ConcludeIfFinished(campaign);
}

// A few at a time, since the first may already be the wrong one.
std::vector<SuspectQuery> Endings::Repairs() {
  std::vector<SuspectQuery> queries;
  const int64_t limit = 8 + 2 * std::ssize(fleet_.attached());
  for (const CampaignId id : work_.live()) {
    const Campaign& campaign = work_.campaigns().at(id);
    if (campaign.repair == Repair::kNone || campaign.state != v1::CAMPAIGN_STATE_RUNNING) continue;
    const bool is_whole =
        std::ranges::all_of(campaign.parts,
                            [](const Part& part) { return part.pending.empty(); }) &&
        std::ranges::all_of(campaign.leased,
                            [&](BatchId token) { return work_.BatchAt(token).is_check(); });
    const std::vector<WorkerId> devices = fleet_.TwoDevicesFor(campaign);
    if (is_whole && !devices.empty() && campaign.stuck.empty() && !fleet_.NextDoubted() &&
        std::ssize(campaign.open_results) < limit &&
        !Conclude(campaign.problem, campaign.sums).ok()) {
      queries.push_back({id, devices.size() == 1 ? devices.front() : kNoWorker, limit});
    }
  }
  return queries;
}

// Only an operator's order lets a count stand against a published one.
absl::Status Endings::Recheck(Campaign& campaign, const std::vector<ResultRecord>& suspects) {
  for (const ResultRecord& result : suspects) RETURN_IF_ERROR(work_.Recheck(result));
  if (campaign.HasWork() || !campaign.is_added_up) return absl::OkStatus();
  const absl::StatusOr<Answer> lenient =
      Conclude(campaign.problem, campaign.sums, Published::kMayDiffer);
  const std::string cause =
      absl::StrCat(Conclude(campaign.problem, campaign.sums).status().message(),
                   ", though every result was counted twice");
  if (lenient.ok() && campaign.repair == Repair::kOrdered) {
    notices_.Warn(absl::StrCat("campaign ", campaign.id, " STANDS: ", cause));
    End(campaign, lenient);
  } else {
    End(campaign, absl::DataLossError(
                      absl::StrCat(cause, "; attach another machine and resume it",
                                   lenient.ok() ? ": if it still differs, it will stand" : "")));
  }
  return absl::OkStatus();
}

void Endings::End(Campaign& campaign, const absl::StatusOr<Answer>& answer) {
  work_.SetState(campaign, answer.ok() ? v1::CAMPAIGN_STATE_DONE : v1::CAMPAIGN_STATE_FAILED,
                 std::string(answer.status().message()));
  if (answer.ok()) {
    notices_.Inform(absl::StrCat("campaign ", campaign.id, " is done: ", answer->count.ToString()));
  } else {
    notices_.Warn(absl::StrCat("campaign ", campaign.id, " FAILED: ", campaign.failure));
  }
}

}  // namespace nqueens
