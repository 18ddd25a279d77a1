#include "client/remote/campaign_client.h"
#include "client/commands/commands.h"
#include "client/output/progress.h"
#include "kernels/status_macros.h"

namespace nqueens {
namespace {

absl::StatusOr<v1::Campaign> AwaitEnd(const CampaignClient& client, int64_t id) {
  ProgressBar bar;
  return client.Follow(
      id, 0.5,
      [&](const v1::Campaign& campaign) {
        bar.Show(campaign);
        return true;
      },
      [&](const std::string& line) { bar.Say(line); });
}

}  // namespace

absl::Status RunWait(const Options& options) {
  ASSIGN_OR_RETURN(const CampaignClient client, CampaignClient::To(options.server));
  ASSIGN_OR_RETURN(const v1::Campaign campaign, AwaitEnd(client, options.campaign.value()));
  return PrintOutcome(campaign, options.json);
}

}  // namespace nqueens
