// pause, resume and cancel.
#include <iostream>

#include "client/commands/commands.h"
#include "client/output/views.h"
#include "client/remote/campaign_client.h"
#include "kernels/base/status_macros.h"

namespace nqueens {
namespace {

absl::Status ChangeState(const Options& options,
                         absl::StatusOr<v1::Campaign> (CampaignClient::*change)(int64_t) const) {
  ASSIGN_OR_RETURN(const CampaignClient client, CampaignClient::To(options.server));
  ASSIGN_OR_RETURN(const v1::Campaign campaign, (client.*change)(options.campaign.value()));
  if (options.json) std::cout << OneLine(ToJson(campaign)) << '\n';
  return absl::OkStatus();
}

}  // namespace

absl::Status RunPause(const Options& options) {
  return ChangeState(options, &CampaignClient::Pause);
}
absl::Status RunResume(const Options& options) {
  return ChangeState(options, &CampaignClient::Resume);
}
absl::Status RunCancel(const Options& options) {
  return ChangeState(options, &CampaignClient::Cancel);
}

}  // namespace nqueens
