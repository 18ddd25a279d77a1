#pragma once

#include <vector>

#include "kernels/answer.h"
#include "server/scheduler/fleet.h"

namespace nqueens {

// Ends campaigns whose work is done, and repairs those whose count does not hold.
class Endings {
 public:
  Endings(WorkTable& work, Fleet& fleet, Notices& notices)
      : work_(work), fleet_(fleet), notices_(notices) {}

  void ConcludeIfFinished(Campaign& campaign);

  // The campaigns that wait only for their stored results to be added up.
  std::vector<CampaignRecord> ToAddUp() const;
  // Takes what AddUpResults made of a record, unless the campaign has changed meanwhile.
  void NoteAddedUp(const CampaignRecord& record, const absl::StatusOr<std::vector<Count>>& sums);

  // For the campaigns under repair that are ready for more checks.
  std::vector<SuspectQuery> Repairs();
  // Checks results that the store listed; none means that there are no more.
  absl::Status Recheck(Campaign& campaign, const std::vector<ResultRecord>& suspects);

 private:
  void End(Campaign& campaign, const absl::StatusOr<Answer>& answer);

  WorkTable& work_;
  Fleet& fleet_;
  Notices& notices_;
};

}  // namespace nqueens
