// The scheduler's state, as the campaign service shows it.
#pragma once

#include "server/scheduler/rates.h"

namespace nqueens {

class Views {
 public:
  Views(WorkTable& work, Fleet& fleet, const Rates& rates, const Timekeeper& time)
      : work_(work), fleet_(fleet), rates_(rates), time_(time) {}

  v1::Campaign Of(const Campaign& campaign) const;
  v1::Worker Of(const WorkerRecord& record) const;
  v1::Result Of(const ResultRecord& result) const;

  absl::StatusOr<v1::ListCampaignsResponse> ListCampaigns(
      const v1::ListCampaignsRequest& request) const;
  absl::StatusOr<v1::ListWorkersResponse> ListWorkers(const v1::ListWorkersRequest& request) const;

 private:
  WorkTable& work_;
  Fleet& fleet_;
  const Rates& rates_;
  const Timekeeper& time_;
};

}  // namespace nqueens
