#pragma once

#include "server/add_up.h"
#include "server/scheduler/scheduler.h"

namespace nqueens {

// As the coordinator does, once the scheduler's changes are stored.
inline void AddUpFinished(Scheduler& scheduler, Store& store) {
  for (const CampaignRecord& campaign : scheduler.ToAddUp())
    scheduler.NoteAddedUp(campaign, AddUpResults(store, campaign));
}

}  // namespace nqueens
